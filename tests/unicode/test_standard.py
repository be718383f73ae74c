"""NATSORT_UNICODE against the manual's rules, worked out afresh from Unicode's own files."""
import random
import re
import shutil
import subprocess
import sys
import tempfile
import unicodedata
import unittest
from pathlib import Path

from support import ROOT
from unicode_texts import (COVERED, PINNED, PINNED_DIGEST, THEMES, by_comparison, by_key, digest,
                           random_texts)

DATA = Path("/usr/share/unicode")
FIELDS = [line.split(";") for line in (DATA / "UnicodeData.txt").read_text().splitlines()]
DIGITS = {chr(int(row[0], 16)): int(row[6]) for row in FIELDS if row[2] == "Nd"}
INSIDE = set(COVERED)


def read_table():
    table = {}
    for line in (DATA / "allkeys.txt").read_text().splitlines():
        codes, found, elements = line.partition("#")[0].partition(";")
        if found and not line.startswith("@"):
            text = "".join(chr(int(code, 16)) for code in codes.split())
            if INSIDE.issuperset(text):
                table[text] = [[int(weight, 16) for weight in element.split(".")]
                               for element in re.findall(r"\[[.*](.*?)\]", elements)]
    return table


TABLE = read_table()


def take_elements(rest):
    """Steps S2.1 to S2.3 of the algorithm. A primary becomes a pair, to make room for numbers."""
    if rest[0] in DIGITS:
        number = 0
        while rest and rest[0] in DIGITS:
            number = 10 * number + DIGITS[rest.pop(0)]
        return [((TABLE["0"][0][0] - 0.5, number), 0x20, 2)]
    match = rest.pop(0)
    if match not in TABLE:
        return [((0x10000, ord(match)), 0x20, 2)]
    blocking = -1
    for at, letter in enumerate(rest):
        if match + letter in TABLE and unicodedata.combining(letter) > blocking:
            match += rest.pop(at)
            break
        blocking = unicodedata.combining(letter)
        if not blocking:
            break
    elements = TABLE[match]
    if elements[0][0] == 0xFB40:  # an ideograph in another form
        return [((0x10000, elements[1][0] - 0x8000), *elements[0][1:])]
    return [(primary and (primary, 0), *minor) for primary, *minor in elements]


def standard_key(text):
    rest = list(unicodedata.normalize("NFD", text))
    elements = []
    while rest:
        elements += take_elements(rest)
    return [[weight for weight in level if weight] for level in zip(*elements, (0, 0, 0))], text


class Standard(unittest.TestCase):
    def compare(self, texts):
        expected = sorted(texts, key=standard_key)
        for ours in by_key(texts), by_comparison(texts):
            self.assertEqual([pair for pair in zip(ours, expected) if pair[0] != pair[1]][:3], [])

    def test_every_character_alone_and_among_others(self):
        forms = ["{}", "{}a", "{}B", "1{}", "{}\u0301", "ê{}", "и{}\u0306", "l{}"]
        self.compare([form.format(letter) for letter in COVERED + list(DIGITS) for form in forms])

    def test_other_characters_follow_by_code_point(self):
        others = [chr(code) for code in range(0x110000) if not 0xD800 <= code < 0xE000
                  and chr(code) not in TABLE and chr(code) not in DIGITS]
        self.assertTrue(by_key(others[::-1] + ["ン"]) == ["ン"] + others)

    def test_random_texts(self):
        self.compare(random_texts(random.Random(1), 200000))

    def test_pairs_of_awkward_characters(self):
        letters = "".join(THEMES)
        self.compare([a + b for a in letters for b in letters])

    def test_the_order_that_the_quick_tests_pin(self):
        self.assertEqual(digest(sorted(PINNED, key=standard_key)), PINNED_DIGEST)

    def test_the_generator_writes_the_tables_that_are_there(self):
        source = ROOT / "ext/value/unicode_table.h"
        with tempfile.TemporaryDirectory() as folder:
            copy = Path(shutil.copy(source, folder))
            copy.write_text(source.read_text()[:-1000])
            subprocess.run([sys.executable, source.with_suffix(".py"), DATA, copy], check=True)
            self.assertTrue(copy.read_text() == source.read_text())
