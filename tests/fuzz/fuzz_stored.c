/*
 * The input damages a sound table's blobs, whose checksums this build does not verify:
 *
 *   which table | which statements to run (2 bytes) | edits:  blob | offset | kind | byte
 *
 * Each statement must then give an answer or report damage. If librarysort_check() finds nothing
 * wrong, neither may any statement.
 */
#include "fuzz/fuzz.h"

#ifdef LIBRARYSORT_TINY
#define ROWS "50"
#define LONG "30"
#else
#define ROWS "600"
#define LONG "600"
#endif

enum { PREAMBLE = 3, EDIT_SIZE = 4, MOST_BLOBS = 256, LARGEST_BLOB = 8192, CHECKSUM = 4 };

static const char *const declarations[] = {
    "k INTEGER PRIMARY KEY, a, v",
    "k INTEGER PRIMARY KEY, a REAL, v, ORDER BY a DESC",
    "k TEXT PRIMARY KEY, a, v, ORDER BY a",
    "k TEXT COLLATE NATSORT, a TEXT COLLATE NOCASE, v, PRIMARY KEY (k, a)",
    "k, a TEXT COLLATE RTRIM, v, ORDER BY a, v DESC",
    ("k INTEGER PRIMARY KEY, a, v, s AS (sum(a) OVER (ORDER BY a)), "
     "d AS (dense_rank() OVER (ORDER BY a)), ORDER BY a"),
};

static const char *const statements[] = {
    "SELECT position, * FROM t",
    "SELECT * FROM t ORDER BY position DESC",
    "SELECT *, position FROM t WHERE k IN (1, 7, 20, 35, 49)",
    "SELECT * FROM t WHERE position IN (1, 9, 30) UNION ALL SELECT * FROM t WHERE a > 5",
    "SELECT librarysort_count('t', 3, 'm'), * FROM librarysort_stats('t')",
    "SELECT count(position) FROM librarysort_slots('t')",
    "SELECT librarysort_config('cache_size', 0)",
    "BEGIN",
    "REPLACE INTO t VALUES (20, 1, 1)",
    "INSERT OR IGNORE INTO t SELECT k + 1000, a, v FROM source WHERE k < 15",
    "UPDATE t SET v = 0 WHERE k = 7",
    "UPDATE OR REPLACE t SET a = 5 WHERE position < 9",
    "INSERT INTO t VALUES (-1, 1, 1), (-2, 2, 2), (1, 1, 1)",
    "DELETE FROM t WHERE position % 4",
    "DELETE FROM t",
    "SELECT * FROM t",
};

typedef struct Blob {
  const char *table;
  int64_t id;
  size_t size; /* without the checksum */
  uint8_t bytes[LARGEST_BLOB];
} Blob;

typedef struct Sound {
  uint8_t *image;
  sqlite3_int64 size;
  size_t blob_count;
  Blob blobs[MOST_BLOBS];
} Sound;

static void copy_blobs(sqlite3 *db, const char *table, Sound *sound) {
  char sql[64];
  sqlite3_stmt *scan = prepare(db, sqlite3_snprintf(sizeof sql, sql, "SELECT * FROM %s", table));
  while (sound->blob_count < MOST_BLOBS && sqlite3_step(scan) == SQLITE_ROW) {
    Blob *blob = &sound->blobs[sound->blob_count++];
    blob->table = table;
    blob->id = sqlite3_column_int64(scan, 0);
    blob->size = (size_t)sqlite3_column_bytes(scan, 1) - CHECKSUM;
    CHECK(blob->size + CHECKSUM < LARGEST_BLOB);
    memcpy(blob->bytes, sqlite3_column_blob(scan, 1), blob->size);
  }
  sqlite3_finalize(scan);
}

static void make_sound(Sound *sound, const char *declaration) {
  sqlite3 *db = open_for_fuzzing();
  char *sql = sqlite3_mprintf(
      "PRAGMA page_size = 1024; CREATE VIRTUAL TABLE t USING librarysort(%s);"
      "CREATE TABLE source AS WITH RECURSIVE c(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM c "
      "  LIMIT " ROWS ") SELECT i AS k, CASE i %% 9 WHEN 0 THEN printf('%%." LONG "c%%d', 'a', i) "
      "  WHEN 1 THEN i / 8.0 WHEN 2 THEN x'00ff' WHEN 3 THEN 'A ' || i ELSE i * 37 %% 19 - 4 END "
      "  AS a, CASE i %% 7 WHEN 0 THEN zeroblob(4 * " LONG ") WHEN 1 THEN 2.0 WHEN 2 THEN i END "
      "  AS v FROM c;"
      "INSERT INTO t SELECT * FROM source; DELETE FROM t WHERE k = 12;"
      "PRAGMA secure_delete = OFF; DELETE FROM t WHERE k %% 16 = 3;" /* these stay in the logs */
      "UPDATE t SET v = k + 1 WHERE k %% 7 = 2; UPDATE t SET a = k WHERE k %% 11 = 0",
      declaration);
  run(db, sql);
  sqlite3_free(sql);
  copy_blobs(db, "t_stacks", sound);
  copy_blobs(db, "t_shelves", sound);
  copy_blobs(db, "t_overflow", sound);
  sound->image = sqlite3_serialize(db, "main", &sound->size, 0);
  close_database(db);
}

static void edit_blob(Blob *blob, size_t offset, uint8_t kind, uint8_t byte) {
  offset += (size_t)(kind / 8) * 256;
  offset %= blob->size + 1;
  uint8_t *at = blob->bytes + offset;
  const size_t after = blob->size - offset;
  if (kind % 8 < 3) *at = byte;
  if (kind % 8 == 3) *at = (uint8_t)(*at + byte % 5 - 2);
  if (kind % 8 == 4) *at ^= (uint8_t)(1 << byte % 8);
  if (kind % 8 == 5) blob->size = offset;
  if (kind % 8 == 6 && after > 0) memmove(at, at + 1, --blob->size - offset);
  if (kind % 8 == 7 && blob->size + 1 + CHECKSUM < LARGEST_BLOB) {
    memmove(at + 1, at, blob->size++ - offset);
    *at = byte;
  }
}

static void store_blob(sqlite3 *db, const Blob *blob) {
  char sql[64];
  sqlite3_stmt *update = prepare(
      db, sqlite3_snprintf(sizeof sql, sql, "UPDATE %s SET data = ? WHERE id = ?", blob->table));
  sqlite3_bind_blob(update, 1, blob->bytes, (int)(blob->size + CHECKSUM), SQLITE_STATIC);
  sqlite3_bind_int64(update, 2, blob->id);
  CHECK(sqlite3_step(update) == SQLITE_DONE);
  sqlite3_finalize(update);
}

/* Neighbouring edits of one blob add up. */
static void damage(sqlite3 *db, const Sound *sound, const uint8_t *edit, const uint8_t *end) {
  while (end - edit >= EDIT_SIZE) {
    const uint8_t index = edit[0];
    Blob blob = sound->blobs[index % sound->blob_count];
    for (; end - edit >= EDIT_SIZE && edit[0] == index; edit += EDIT_SIZE) {
      edit_blob(&blob, edit[1], edit[2], edit[3]);
    }
    store_blob(db, &blob);
  }
}

static bool is_unreadable(sqlite3 *db) {
  return message_has(db, "upgrade librarysort") || message_has(db, "text encoding");
}

static bool passes_check(sqlite3 *db) {
  sqlite3_stmt *check = prepare(db, "SELECT librarysort_check('t') = 'ok'");
  const int status = sqlite3_step(check);
  if (status != SQLITE_ROW && !is_unreadable(db)) expect_ok(db, status, "librarysort_check");
  const bool passes = sqlite3_column_int(check, 0);
  sqlite3_finalize(check);
  return passes;
}

static void try_statement(sqlite3 *db, const char *sql, bool may_be_damaged) {
  uint64_t unused = 0;
  const int status = try_digest(db, sql, &unused);
  if (status == SQLITE_CONSTRAINT) return;
  if (may_be_damaged && (status == SQLITE_CORRUPT || is_unreadable(db))) return;
  expect_ok(db, status, sql);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  static Sound sounds[COUNT(declarations)];
  if (size < PREAMBLE) return 0;
  Sound *sound = &sounds[data[0] % COUNT(declarations)];
  if (!sound->image) make_sound(sound, declarations[sound - sounds]);
  sqlite3 *db = open_for_fuzzing();
  uint8_t *image = sqlite3_malloc64((sqlite3_uint64)sound->size);
  CHECK(image);
  memcpy(image, sound->image, (size_t)sound->size);
  CHECK(sqlite3_deserialize(db, "main", image, sound->size, sound->size,
                            SQLITE_DESERIALIZE_FREEONCLOSE | SQLITE_DESERIALIZE_RESIZEABLE) == 0);
  damage(db, sound, data + PREAMBLE, data + size);
  const bool passes = passes_check(db);
  for (size_t i = 0; i < COUNT(statements); i++) {
    if (data[1 + i / 8] >> (i % 8) & 1) try_statement(db, statements[i], !passes);
  }
  if (!sqlite3_get_autocommit(db)) try_statement(db, "COMMIT", !passes);
  if (passes) expect_sound(db, "t");
  run(db, "DROP TABLE t");
  close_database(db);
  return 0;
}
