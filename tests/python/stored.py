"""The stored format, read and written independently of the extension, from its description."""
from dataclasses import dataclass, field

MASK = (1 << 64) - 1
GOLDEN = 0x9E3779B97F4A7C15
SHADOW_TABLES = ("stacks", "shelves", "overflow")
HEAD_ID, LABEL_ID, FIRST_LIBRARY_ID = 0, 1, 2
INSERT, REPLACE, REMOVE, ERASE, WRITTEN = range(5)


def mixed(state, word):
    state = ((state ^ word) & MASK) * GOLDEN & MASK
    return state ^ state >> 32


def words(content):
    return [int.from_bytes(content[at:at + 8].ljust(8, b"\0"), "big")
            for at in range(0, len(content), 8)]


def plain_hash(content):
    state = len(content)
    for word in words(content):
        state = mixed(state, word)
    return state * GOLDEN & MASK


def wide_hash(content):
    whole = len(content) // 48 * 48
    chains = [1, 2, 3, 4, 5, 6]
    for i in range(whole // 8):
        word = int.from_bytes(content[8 * i:8 * i + 8], "little")
        product = (chains[i % 6] + word) * GOLDEN & MASK
        chains[i % 6] = (product << 29 | product >> 35) & MASK
    state = plain_hash(content[whole:])
    for chain in chains:
        state = mixed(state, chain)
    return state


def sealed(content, table, blob_id):
    """The content followed by its checksum."""
    plain = table == "overflow" or (table, blob_id) == ("stacks", LABEL_ID)
    checksum = ((plain_hash if plain else wide_hash)(content) >> 32) + blob_id
    return content + (checksum & 0xFFFFFFFF).to_bytes(4, "big")


def varints(*numbers):
    out = bytearray()
    for number in numbers:
        while number >= 0x80:
            out.append(number & 0x7F | 0x80)
            number >>= 7
        out.append(number)
    return bytes(out)


def counted(content):
    return varints(len(content)) + content


class Input:
    def __init__(self, content):
        self.rest = content

    def take(self, size):
        assert size <= len(self.rest)
        taken, self.rest = self.rest[:size], self.rest[size:]
        return taken

    def byte(self):
        return self.take(1)[0]

    def varint(self):
        byte = self.byte()
        return byte if byte < 0x80 else byte & 0x7F | self.varint() << 7

    def counted(self):
        return self.take(self.varint())


@dataclass
class Head:
    size: int
    token: bytes
    stamp: bytes
    libraries: int
    encoding: int
    measures: int
    next_ids: list
    numeric_columns: int
    counted: int
    runs: list = field(default_factory=list)  # of [2 * stack index + library, changes]

    @classmethod
    def read(cls, content):
        source = Input(content)
        head = cls(len(content), source.take(8), source.take(8), source.varint(), source.varint(),
                   source.varint(), [source.varint() for _ in SHADOW_TABLES], source.varint(),
                   source.varint())
        runs = Input(source.counted())
        assert not any(source.rest)
        while runs.rest:
            head.runs.append([runs.varint(), runs.counted()])
        return head

    def __bytes__(self):
        runs = b"".join(varints(stack) + counted(changes) for stack, changes in self.runs)
        return (self.token + self.stamp + varints(
            self.libraries, self.encoding, self.measures, *self.next_ids, self.numeric_columns,
            self.counted) + counted(runs)).ljust(self.size, b"\0")


def kinds_of(log, measures):
    """The kind of each change in a log."""
    source, kinds = Input(log), []
    while source.rest:
        kind, _ = source.take(2)
        kinds.append(kind)
        if kind == WRITTEN:
            source.take(4)
            continue
        key_size, size = source.byte(), source.varint()
        if kind == INSERT:
            source.take(key_size + size + (key_size == 241))
            continue
        source.take(size if kind == REPLACE else 0)
        for _ in range(measures):
            source.take(min(source.byte(), 8))
    return kinds


@dataclass
class Entry:
    id: int
    rows: int
    slots: int
    stamp: bytes = b""  # these two for a stack
    filed: int = 0
    weight_and_flags: int = 0  # these two for a shelf
    checksum: bytes = b""
    separator: bytes = b""

    def __bytes__(self):
        own = self.stamp + varints(self.filed) if self.stamp else (
            varints(self.weight_and_flags) + self.checksum)
        return varints(self.id, self.rows, self.slots) + own + counted(self.separator)


class Directory(list):
    @classmethod
    def read(cls, content, of_stacks):
        source, entries = Input(content), cls()
        entries.start = source.take(8) + (b"" if of_stacks else varints(source.varint()))
        for _ in range(source.varint()):
            entry = Entry(source.varint(), source.varint(), source.varint())
            if of_stacks:
                entry.stamp, entry.filed = source.take(8), source.varint()
            else:
                entry.weight_and_flags, entry.checksum = source.varint(), source.take(4)
            entry.separator = source.counted()
            entries.append(entry)
        entries.lanes = [[source.varint() for _ in range(1 + len(entries))]
                         for _ in range(source.varint())]
        assert not source.rest
        return entries

    def __bytes__(self):
        return (self.start + varints(len(self)) + b"".join(map(bytes, self)) +
                varints(len(self.lanes), *sum(self.lanes, [])))


@dataclass
class Shelf:
    bitmap: bytes
    rows: list  # of [key, payload]

    @classmethod
    def read(cls, content, slots):
        source = Input(content)
        shelf = cls(source.take((slots + 7) // 8), [])
        key, key_size, payload_size = b"", None, None
        while source.rest:
            lead = source.byte()
            if lead & 0x80:
                key_size, payload_size = source.byte(), source.varint()
            key = key[:lead & 0x7F] + source.take(key_size - (lead & 0x7F))
            shelf.rows.append([key, source.take(payload_size)])
        return shelf

    def __bytes__(self):
        return self.bitmap + b"".join(
            bytes([0x80, len(key)]) + varints(len(payload)) + key + payload
            for key, payload in self.rows)


class Stored:
    """The shadow tables of table t."""

    def __init__(self, db):
        self.db = db

    def get(self, table, blob_id):
        blob, = self.db.execute(f"SELECT data FROM t_{table} WHERE id = ?", [blob_id]).fetchone()
        assert blob == sealed(blob[:-4], table, blob_id)
        return blob[:-4]

    def put(self, table, blob_id, piece):
        """Returns its checksum."""
        blob = sealed(bytes(piece), table, blob_id)
        self.db.execute(f"REPLACE INTO t_{table} VALUES (?, ?)", [blob_id, blob])
        return blob[-4:]

    def version(self):
        label = Input(self.get("stacks", LABEL_ID))
        assert label.take(4) == b"LSRT"
        return label.varint()

    def head(self):
        return Head.read(self.get("stacks", HEAD_ID))

    def directory(self, blob_id):
        return Directory.read(self.get("stacks", blob_id), blob_id < 4)

    def stacks(self, library):
        return self.directory(FIRST_LIBRARY_ID + library)

    def filed_log(self, stack):
        log = b""
        while len(log) < stack.filed:
            page = self.get("stacks", -(64 * stack.id + len(log) // (self.head().size - 8)))
            assert page[:8] == stack.stamp
            log += page[8:]
        return log[:stack.filed]

    def logs(self, library):
        runs = self.head().runs
        return [self.filed_log(stack) + b"".join(part for owner, part in runs
                                                 if owner == 2 * index + library)
                for index, stack in enumerate(self.stacks(library))]

    def shelf(self, entry):
        return Shelf.read(self.get("shelves", entry.id), entry.slots)

    def shelf_entries(self, library):
        return [entry for stack in self.stacks(library) for entry in self.directory(stack.id)]

    def put_shelf(self, library, shelf_id, piece):
        """With its checksum in its stack's directory."""
        checksum = self.put("shelves", shelf_id, piece)
        for stack in self.stacks(library):
            directory = self.directory(stack.id)
            for entry in directory:
                if entry.id == shelf_id:
                    entry.checksum = checksum
                    self.put("stacks", stack.id, directory)
