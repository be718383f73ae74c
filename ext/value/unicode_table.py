"""Write the tables of NATSORT_UNICODE: unicode_table.py FOLDER HEADER

FOLDER holds Unicode 15.0's allkeys.txt and UnicodeData.txt, as Debian 12's unicode-data does in
/usr/share/unicode. What HEADER holds above its marker stays, and describes the layout.
Stored keys depend on every number written here, so the output must never change.
"""
import re
import sys
import textwrap
from pathlib import Path
from typing import Iterable, Iterator, NamedTuple

VERSION = "15.0.0"
MARKER = "/* The rest is written by unicode_table.py. */\n"
RANGES = [(0x0000, 0x052F), (0x1E00, 0x20CF), (0x3000, 0x30FF), (0xFB00, 0xFB06), (0xFF00, 0xFFEF)]
COVERED = [code for first, last in RANGES for code in range(first, last + 1)]
INDEX = {code: index for index, code in enumerate(COVERED)}
LOWEST = 2  # a key ends with byte 0, and byte 1 ends a level
FIRST_IMPLICIT = 0xFB00
OTHERS_LEAD = 0xE0
WEIGHED, DECOMPOSED, UNASSIGNED = range(3)


class Element(NamedTuple):
    primary: int
    secondary: int
    tertiary: int


class Character(NamedTuple):
    combining_class: int
    decomposition: list[int]
    is_zero: bool


Keys = dict[tuple[int, ...], list[Element]]


def read_keys(path: Path) -> Keys:
    """The collation elements of each covered character or contraction, less those of no weight."""
    text = path.read_text("utf-8")
    if f"\n@version {VERSION}\n" not in text:
        sys.exit(f"{path} is not version {VERSION}")
    keys: Keys = {}
    for codes, elements in re.findall(r"^([0-9A-F ]+);([^#]+)", text, re.MULTILINE):
        sequence = tuple(int(code, 16) for code in codes.split())
        if all(code in INDEX for code in sequence):
            found = (Element(*(int(weight, 16) for weight in weights))
                     for weights in re.findall(r"(\w{4})\.(\w{4})\.(\w{4})", elements))
            keys[sequence] = [element for element in found if any(element)]
    return keys


def read_characters(path: Path) -> dict[int, Character]:
    characters = {}
    for line in path.read_text("utf-8").splitlines():
        code, _, category, combining, _, mapping, digit, *_ = line.split(";")
        parts = [] if mapping.startswith("<") else [int(part, 16) for part in mapping.split()]
        characters[int(code, 16)] = Character(int(combining), parts,
                                              category == "Nd" and digit == "0")
    return characters


def primary_bytes(keys: Keys) -> tuple[dict[int, int], int]:
    """Each primary weight's one or two bytes, and a number's. ASCII's weights get one."""
    def primaries(sequences: Iterable[tuple[int, ...]]) -> set[int]:
        return {element.primary for sequence in sequences for element in keys[sequence]
                if 0 < element.primary < 0x8000}

    short = primaries((code,) for code in range(128))
    zero = keys[ord("0"),][0].primary
    spellings, number = {0: 0}, 0
    lead, trail = LOWEST - 1, 0
    for primary in sorted(primaries(keys)):
        if primary == zero:
            lead += 1
            number = lead << 8
        if primary in short:
            lead, trail = lead + 1, 0
        elif trail in (0, 255):
            lead, trail = lead + 1, 1
        else:
            trail += 1
        spellings[primary] = lead << 8 | trail
    assert lead < OTHERS_LEAD
    return spellings, number


class Scale:
    """Turns Unicode's weights into ours, which order alike."""

    def __init__(self, keys: Keys) -> None:
        self.primaries, self.number = primary_bytes(keys)
        elements = [element for elements in keys.values() for element in elements]
        self.secondaries = self.ranks({element.secondary for element in elements})
        self.tertiaries = self.ranks({element.tertiary for element in elements})

    @staticmethod
    def ranks(weights: set[int]) -> dict[int, int]:
        return {0: 0} | {weight: rank for rank, weight in enumerate(sorted(weights - {0}), LOWEST)}

    def weigh(self, elements: list[Element]) -> list[int]:
        if elements and elements[0].primary >= FIRST_IMPLICIT:
            # It stands for an ideograph, and so weighs as weigh_other() in unicode.c has that.
            code = (elements[0].primary & 0x3F) << 15 | elements[1].primary & 0x7FFF
            primaries = [(OTHERS_LEAD + code // 255**2) << 8 | code // 255 % 255 + 1,
                         code % 255 + 1 << 8]
        else:
            primaries = [self.primaries[element.primary] for element in elements]
        return [primary << 16 | self.secondaries[secondary] << 8 | self.tertiaries[tertiary]
                for primary, (_, secondary, tertiary) in zip(primaries, elements)]


class Tables:
    def __init__(self, keys: Keys, characters: dict[int, Character]) -> None:
        self.characters = characters
        self.scale = Scale(keys)
        self.letters: list[int] = []
        self.weights: list[int] = []
        self.parts: list[int] = []
        self.contractions: list[tuple[int, int, int]] = []
        for code in COVERED:
            self.add_character(code, keys)
        for sequence, elements in keys.items():
            if len(sequence) > 1 and not any(characters[code].decomposition for code in sequence):
                first, second = sequence
                self.contractions.append((INDEX[first], INDEX[second], len(self.letters)))
                self.add_letter(WEIGHED, 0, self.scale.weigh(elements))

    def decomposed(self, code: int) -> list[int]:
        parts = self.characters[code].decomposition
        return [index for part in parts for index in self.decomposed(part)] or [INDEX[code]]

    def add_character(self, code: int, keys: Keys) -> None:
        character = self.characters.get(code)
        if not character:
            self.add_letter(UNASSIGNED, 0, [])
        elif character.decomposition:
            self.add_letter(DECOMPOSED, character.combining_class, self.decomposed(code))
        else:
            self.add_letter(WEIGHED, character.combining_class, self.scale.weigh(keys[code,]))

    def add_letter(self, kind: int, combining_class: int, items: list[int]) -> None:
        assert len(items) <= 4
        pool = self.parts if kind == DECOMPOSED else self.weights
        self.letters.append(len(pool) << 16 | combining_class << 8 | kind << 4 | len(items))
        pool += items


def array(declaration: str, items: Iterable[str]) -> str:
    lines = textwrap.wrap(" ".join(f"{item}," for item in items), 98)
    return f"static const {declaration} = {{\n" + "".join(f"  {line}\n" for line in lines) + "};\n"


def definitions(tables: Tables) -> Iterator[str]:
    zeros = [code for code, character in tables.characters.items() if character.is_zero]
    yield "/* clang-format off */\n"
    yield (f"enum {{ UNICODE_NUMBER = 0x{tables.scale.number:04X}, "
           f"UNICODE_OTHERS_LEAD = 0x{OTHERS_LEAD:X} }};\n")
    yield array("uint32_t unicode_zeros[]", (f"0x{code:X}" for code in zeros))
    yield array("UnicodeRange unicode_ranges[]",
                (f"{{0x{first:X},0x{last:X},{INDEX[first]}}}" for first, last in RANGES))
    yield array("UnicodeContraction unicode_contractions[]",
                (f"{{{first},{second},{both}}}" for first, second, both in tables.contractions))
    yield array("uint32_t unicode_letters[]", (f"0x{letter:X}" for letter in tables.letters))
    yield array("uint16_t unicode_parts[]", map(str, tables.parts))
    yield array("uint32_t unicode_weights[]", (f"0x{weight:X}" for weight in tables.weights))
    yield "/* clang-format on */\n"
    yield "#endif\n"


def main(folder: Path, header: Path) -> None:
    tables = Tables(read_keys(folder / "allkeys.txt"), read_characters(folder / "UnicodeData.txt"))
    head = header.read_text("utf-8").partition(MARKER)[0]
    header.write_text(head + MARKER + "\n".join(definitions(tables)), "utf-8")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), Path(sys.argv[2]))
