"""Lists in an order of your own, as plain Python lists."""
import copy
import math

KEEP = object()


class Refused(Exception):
    """`is_conflict` says whether the conflict clause applies."""

    def __init__(self, is_conflict):
        self.is_conflict = is_conflict


def checked(place):
    if place is not None and (not isinstance(place, int) or place < 1):
        raise Refused(False)
    return math.inf if place is None else place


class Lists:
    """`lists` has the ids in each list, and `notes` a value for each id, which may not be None."""

    def __init__(self):
        self.lists, self.notes = {}, {}

    def copy(self):
        return copy.deepcopy(self)

    def rows(self):
        """Each id, list, place and note, in the table's order."""
        return [(id, name, place, self.notes[id]) for name in sorted(self.lists)
                for place, id in enumerate(self.lists[name], 1)]

    def delete(self, id):
        if self.notes.pop(id, None) is not None:
            next(ids for ids in self.lists.values() if id in ids).remove(id)

    def admits(self, id, note, conflict, own=None):
        """Whether the row goes in, in place of any rival."""
        is_taken = id in self.notes and id != own
        if note is None or (is_taken and conflict != "REPLACE"):
            if conflict == "IGNORE":
                return False
            raise Refused(True)
        if is_taken:
            self.delete(id)
        return True

    def insert(self, rows, conflict):
        for id, name, place, note in rows:
            place = checked(place)
            if self.admits(id, note, conflict):
                ids = self.lists.setdefault(name, [])
                ids.insert(min(place - 1, len(ids)), id)
                self.notes[id] = note

    def update(self, changes, conflict):
        """`changes` gives each id its new id, list, place and note, any of which may be KEEP."""
        before = {row[0]: (position, row) for position, row in enumerate(self.rows())}
        moves = []
        for _, _, place, _ in changes.values():
            checked(None if place is KEEP else place)
        try:
            for old in sorted(changes.keys() & before.keys()):
                position, row = before[old]
                id, name, place, note = (was if new is KEEP else new
                                         for was, new in zip(row, changes[old]))
                if old not in self.notes or not self.admits(id, note, conflict, old):
                    continue
                ids = self.lists[row[1]]
                ids[ids.index(old)] = id
                del self.notes[old]
                self.notes[id] = note
                if (name, place) != row[1:3]:
                    moves.append((checked(place), position, id, name))
        finally:
            self.move([move for move in moves if move[2] in self.notes])

    def move(self, moves):
        moved = {id for _, _, id, _ in moves}
        for ids in self.lists.values():
            ids[:] = [id for id in ids if id not in moved]
        last = {}
        for place, _, id, name in sorted(moves):
            ids = self.lists.setdefault(name, [])
            last[name] = min(max(place, last.get(name, 0) + 1), len(ids) + 1)
            ids.insert(last[name] - 1, id)
