"""Texts that are hard for NATSORT_UNICODE, and how it orders them."""
import hashlib

from support import connect

COVERED = [chr(code) for first, last in [(0, 0x52F), (0x1E00, 0x20CF), (0x3000, 0x30FF),
                                         (0xFB00, 0xFB06), (0xFF00, 0xFFEF)]
           for code in range(first, last + 1)]
# Few enough that texts often tie at a level: cases, accents, marks, contractions, digits, blanks.
THEMES = ["aAáÁâậe\u0301\u0302\u0323\u0328\u0344\u0345\u0363",
          "иИйЙӣк\u0306\u0323\u0301\u0334lLŀ·\u0387",
          "0019０２٠٣𝟘𝟡²①a. \u0301\u00ad",
          "sSßﬆæÆaeǆǅ-_ \t\0\1\u200d",
          "かがカガｶﾞ\u3099ーゝ〸十卅\u0378א😀"]
STRAYS = [b"\x80", b"\xc3", b"\xa9", b"\xc0\xb1", b"\xe3\x81", b"\xed\xa0\x80", b"\xf4\x90\x80\x80",
          b"\xf8\x88\x80\x80", b"\xff"]
PINNED = COVERED + [a + b + c for theme in THEMES for a in theme for b in theme for c in theme[::3]]
PINNED_DIGEST = "9754907438107287"  # of those, in order


def digest(texts):
    return hashlib.sha256("\n".join(texts).encode()).hexdigest()[:16]


def random_texts(rng, count, alphabets=(*THEMES, COVERED)):
    return ["".join(rng.choices(rng.choice(alphabets), k=rng.randrange(7))) for _ in range(count)]


def loaded(texts):
    """A connection whose table w holds these texts, or these bytes as text."""
    db = connect()
    db.execute("CREATE TABLE w(x TEXT)")
    db.execute("BEGIN")
    db.executemany("INSERT INTO w(rowid, x) VALUES (?, CAST(? AS TEXT))", enumerate(texts))
    db.execute("COMMIT")
    return db


def by_comparison(texts):
    rows = loaded(texts).execute("SELECT rowid FROM w ORDER BY x COLLATE NATSORT_UNICODE")
    return [texts[i] for i, in rows]


def by_key(texts):
    (order,), = loaded(texts).execute(
        "SELECT librarysort_concat(rowid, ' ', x, 'NATSORT_UNICODE') FROM w")
    return [texts[int(i)] for i in order.split()]
