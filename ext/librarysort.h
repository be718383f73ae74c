/*
 * librarysort: ordered tables and sorting functions for SQLite, on a gapped array.
 *
 * This header is for programs that link librarysort in. Compile librarysort.c with -DSQLITE_CORE,
 * or link liblibrarysort.a. Then register it on every connection opened from now on:
 *
 *   sqlite3_auto_extension((void (*)(void))sqlite3_librarysort_init);
 *
 * or on one:
 *
 *   sqlite3_librarysort_init(db, &error, NULL);
 *
 * It needs SQLite 3.31 or later. Everything else is SQL.
 */
#ifndef LIBRARYSORT_H
#define LIBRARYSORT_H

#include <sqlite3.h>

#define LIBRARYSORT_VERSION "0.2.0"

#ifdef __cplusplus
extern "C" {
#endif

/*
 * Registers the virtual table, the functions and the two collations on `db`. A second call does
 * nothing. Returns an SQLite result code. On failure, if `error` is not NULL, *error may be set to
 * a message that the caller frees with sqlite3_free().
 */
int sqlite3_librarysort_init(sqlite3 *db, char **error, const sqlite3_api_routines *api);

#ifdef __cplusplus
}
#endif

#endif
