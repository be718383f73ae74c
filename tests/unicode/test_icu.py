"""NATSORT_UNICODE against ICU, through Node. They differ only where docs/functions.md says."""
import bz2
import json
import random
import re
import subprocess
import unicodedata
import unittest
from pathlib import Path

from unicode_texts import COVERED, THEMES, by_comparison, by_key, random_texts

WORD_LISTS = {"american-english-huge": "utf-8", "french": "utf-8", "ngerman": "utf-8",
              "spanish": "utf-8", "swedish": "latin-1", "bulgarian": "utf-8"}
DIFFERENT = "‘’‚‛“”„‟〝〞〟₧〸〹〺"
AGREED = [c for c in COVERED if unicodedata.category(c) != "Cn" and c not in DIFFERENT]


def by_icu(texts):
    done = subprocess.run(["node", Path(__file__).with_name("icu.mjs")], input=json.dumps(texts),
                          stdout=subprocess.PIPE, encoding="utf-8", check=True)
    return json.loads(done.stdout)


class Icu(unittest.TestCase):
    def compare(self, texts):
        self.assertGreater(len(texts), 2000)
        expected = by_icu(texts)
        for ours in by_key(texts), by_comparison(texts):
            self.assertEqual([pair for pair in zip(ours, expected) if pair[0] != pair[1]][:3], [])

    def test_word_lists_composed_and_decomposed(self):
        for name, encoding in WORD_LISTS.items():
            with self.subTest(name):
                words = Path("/usr/share/dict", name).read_text(encoding).split()
                words = random.Random(1).sample(words, min(len(words), 150000))
                self.compare(words + [unicodedata.normalize("NFD", word) for word in words[::7]])

    def test_vietnamese_and_pinyin(self):
        with bz2.open("/usr/share/unicode/Unihan_Readings.txt.bz2", "rt", encoding="utf-8") as file:
            readings = re.findall(r"\tk(?:Vietnamese|Mandarin)\t(.*)", file.read())
        self.compare([unicodedata.normalize(form, word) for word in sorted(set(readings))
                      for form in ("NFC", "NFD")])

    def test_every_covered_character(self):
        self.compare([form.format(c) for c in AGREED for form in ("{}", "{}a", "a{}B", "1{}")])

    def test_random_texts(self):
        # With digits past U+FFFF, ICU contradicts itself: 𝟘𝟘a = 00a > 0² = 𝟘², but 𝟘𝟘a < 𝟘².
        themes = [[c for c in theme if c in AGREED or c in "٠٣"] for theme in THEMES]
        self.compare(random_texts(random.Random(1), 300000, [*themes, AGREED]))

    def test_the_listed_differences_are_real(self):
        for pair in (["₧", "₩"], ["〸", "〹"], ["Ⅻ", "z"], ["가", "\u1101"], ["十", "卄"],
                     ["😀", "a"], ["9" * 254, "1" + "0" * 254]):
            self.assertEqual(by_key(pair), by_icu(pair)[::-1], pair)
