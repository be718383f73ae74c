/* What the sorting functions share: their registration, and their errors. */
#ifndef LIBRARYSORT_AGGREGATE_H
#define LIBRARYSORT_AGGREGATE_H

#include "value/value.h"

/* The user data of a function. */
typedef struct Signature {
  const char *name;
  int encoding; /* the database's */
} Signature;

/*
 * BINARY compares in the database's encoding, which is not settled when the extension loads. So a
 * function that sorts text is registered for every encoding, and SQLite picks the one that matches.
 */
#define AGGREGATE_ENCODINGS(name)                                                                  \
  { {name, SQLITE_UTF16LE}, {name, SQLITE_UTF16BE}, {name, SQLITE_UTF8}, }

typedef struct Aggregate {
  void (*step)(sqlite3_context *context, int argc, sqlite3_value **argv);
  void (*inverse)(sqlite3_context *context, int argc, sqlite3_value **argv);
  void (*value)(sqlite3_context *context);
  void (*final)(sqlite3_context *context);
  int flags;
} Aggregate;

/* Registers an aggregate and window function. `signature` is static. */
LS_INTERNAL int aggregate_register(sqlite3 *db, const Aggregate *aggregate,
                                   const Signature *signature, int argc);

/*
 * Fails the call with a message that starts with the function's name, formatted by SQLite's
 * printf. Returns the status to pass up, as does the next.
 */
LS_INTERNAL int aggregate_error(sqlite3_context *context, const char *format, ...);
/* The same, with the message "`rule`, not `culprit``advice`". */
LS_INTERNAL int aggregate_refuse(sqlite3_context *context, const char *rule, sqlite3_value *culprit,
                                 const char *advice);

/* Ends a call: reports a status that has no message yet. Returns whether the call failed. */
static inline bool aggregate_failed(sqlite3_context *context, int status) {
  if (status == SQLITE_OK) return false;
  if (status == SQLITE_NOMEM) {
    sqlite3_result_error_nomem(context);
  } else if (status == SQLITE_TOOBIG) {
    sqlite3_result_error_toobig(context);
  } else {
    sqlite3_result_error_code(context, status);
  }
  return true;
}

#endif
