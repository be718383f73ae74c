#include "shapes.h"

#include <string.h>

#include "options.h"
#include "support/check.h"

#define INSERT "INSERT INTO t VALUES (?1, ?2)"
#define SCAN "SELECT k, v FROM t ORDER BY k"

const Shape KEYED = {
    .name = "keyed",
    .declaration = "k INTEGER PRIMARY KEY, v",
    .ordinary = "CREATE TABLE t(k INTEGER PRIMARY KEY, v)",
    .insert = INSERT,
    .scan = SCAN,
};

/* The peer's index covers every query, because v is its rowid. */
const Shape INDEXED = {
    .name = "indexed",
    .declaration = "k INTEGER, v INTEGER PRIMARY KEY, ORDER BY k",
    .ordinary = "CREATE TABLE t(k INTEGER, v INTEGER PRIMARY KEY); CREATE INDEX t_k ON t(k)",
    .insert = INSERT,
    .update = "UPDATE t SET k = ?1 WHERE v = ?2",
    .scan = SCAN,
};

const Shape TEXT = {
    .name = "text",
    .declaration = "k TEXT PRIMARY KEY, v",
    .ordinary = "CREATE TABLE t(k TEXT PRIMARY KEY, v) WITHOUT ROWID",
    .insert = INSERT,
    .scan = SCAN,
    .key = TYPE_TEXT,
};

/* A leaderboard: k is the score and v the player's name. */
const Shape PLAYERS = {
    .name = "players",
    .declaration = "k INTEGER, v TEXT PRIMARY KEY, ORDER BY k DESC",
    .ordinary = "CREATE TABLE t(k INTEGER, v TEXT PRIMARY KEY) WITHOUT ROWID;"
                "CREATE INDEX t_k ON t(k DESC)",
    .insert = "INSERT INTO t VALUES (?1 % 1000000, ?2)",
    .update = "UPDATE t SET k = ?1 % 1000000 WHERE v = ?2",
    .scan = SCAN " DESC",
    .value = TYPE_NAME,
};

/* Larger than either side's memory. */
const Shape LARGE = {
    .name = "large",
    .declaration = "k INTEGER PRIMARY KEY, v",
    .ordinary = "CREATE TABLE t(k INTEGER PRIMARY KEY, v)",
    .insert = INSERT,
    .update = "UPDATE t SET v = ?2 WHERE k = ?1",
    .scan = SCAN,
    .percent = 250,
    .budget_kib = 16 * 1024,
};

const Shape WIDE = {
    .name = "1 KB rows",
    .declaration = "k INTEGER PRIMARY KEY, v",
    .ordinary = "CREATE TABLE t(k INTEGER PRIMARY KEY, v)",
    .insert = INSERT,
    .scan = SCAN,
    .value = TYPE_KILOBYTE,
    .percent = 4,
};

const Shape WORDS = {
    .name = "words",
    .declaration = "k TEXT PRIMARY KEY, v",
    .ordinary = "CREATE TABLE t(k TEXT PRIMARY KEY, v) WITHOUT ROWID",
    .insert = INSERT,
    .scan = SCAN,
    .key = TYPE_WORD,
};

const Shape GROUPS = {
    .name = "groups",
    .declaration = "g INTEGER, k INTEGER, v, PRIMARY KEY (g, k)",
    .ordinary = "CREATE TABLE t(g INTEGER, k INTEGER, v, PRIMARY KEY (g, k)) WITHOUT ROWID",
    .insert = "INSERT INTO t VALUES (?1 % 10000, ?1, ?2)",
    .scan = "SELECT g, k, v FROM t ORDER BY g, k",
};

enum { WORD_BYTES = 64, WORDS_MAX = 1 << 19, WIDE_LEAST = 600, WIDE_MOST = 1500 };
enum { NAME_LEAST = 8, NAME_MOST = 20 };

static char words[WORDS_MAX][WORD_BYTES];

/* Reads the list, shuffling as it goes. */
static uint64_t read_words(void) {
  FILE *file = fopen(WORD_LIST, "r");
  if (!file) return 0;
  uint64_t count = 0, seed = 1;
  for (char word[WORD_BYTES]; count < WORDS_MAX && fgets(word, sizeof word, file); count++) {
    uint64_t place = random_next(&seed) % (count + 1);
    word[strcspn(word, "\n")] = 0;
    memmove(words[count], words[place], WORD_BYTES);
    memcpy(words[place], word, WORD_BYTES);
  }
  fclose(file);
  return count;
}

uint64_t shape_rows(const Shape *shape) {
  static uint64_t word_count;
  if (shape->percent) return options.rows * (uint64_t)shape->percent / 100;
  if (shape->key != TYPE_WORD) return options.rows;
  if (!word_count) word_count = read_words();
  return word_count < options.rows ? word_count : options.rows;
}

/* Each step can be undone within KEY_BITS bits, so no two rows share a key. */
uint64_t random_key(uint64_t row) {
  const uint64_t mask = ((uint64_t)1 << KEY_BITS) - 1;
  uint64_t key = (row + 1) * 0x9E3779B97F4A7C15U & mask;
  key = (key ^ key >> 20) * 0xBF58476D1CE4E5B9U & mask;
  key = (key ^ key >> 18) * 0x94D049BB133111EBU & mask;
  return key ^ key >> 20;
}

uint64_t ascending_key(uint64_t row) {
  return row + 1;
}

void format_key(char text[TEXT_KEY_BYTES], uint64_t key) {
  static const char prefix[8] = {'a', 'c', 'c', 'o', 'u', 'n', 't', ':'};
  memcpy(text, prefix, sizeof prefix);
  for (size_t i = TEXT_KEY_BYTES; i > sizeof prefix; key /= 10) text[--i] = (char)('0' + key % 10);
}

void bind_key(sqlite3_stmt *statement, const Shape *shape, uint64_t key) {
  static char text[TEXT_KEY_BYTES];
  if (shape->key == TYPE_TEXT) {
    format_key(text, key);
    sqlite3_bind_text(statement, 1, text, sizeof text, SQLITE_STATIC);
  } else if (shape->key == TYPE_WORD) {
    sqlite3_bind_text(statement, 1, words[key], -1, SQLITE_STATIC);
  } else {
    sqlite3_bind_int64(statement, 1, (sqlite3_int64)key);
  }
}

/* Random letters. The first few spell the row's number, scattered, so that no two are alike. */
static int format_name(char name[NAME_MOST], uint64_t row) {
  const uint64_t spellings = 208827064576; /* 26^8 */
  uint64_t letters = row * 129061981913 % spellings;
  for (int i = 0; i < NAME_MOST; i++, letters /= 26) {
    if (i == NAME_LEAST) letters = random_next(&row);
    name[i < NAME_LEAST ? NAME_LEAST - 1 - i : i] = (char)('a' + letters % 26);
  }
  return NAME_LEAST + (int)(random_next(&row) % (NAME_MOST - NAME_LEAST + 1));
}

void bind_value(sqlite3_stmt *statement, const Shape *shape, uint64_t row) {
  static char name[NAME_MOST];
  static uint64_t noise[WIDE_MOST / sizeof(uint64_t) + 1];
  if (shape->value == TYPE_NAME) {
    sqlite3_bind_text(statement, 2, name, format_name(name, row), SQLITE_STATIC);
  } else if (shape->value == TYPE_KILOBYTE) {
    for (size_t i = 0; i < sizeof noise / sizeof *noise; i++) noise[i] = random_next(&row);
    const int size = WIDE_LEAST + (int)(random_next(&row) % (WIDE_MOST - WIDE_LEAST + 1));
    sqlite3_bind_blob(statement, 2, noise, size, SQLITE_STATIC);
  } else {
    sqlite3_bind_int64(statement, 2, (sqlite3_int64)row + 1);
  }
}
