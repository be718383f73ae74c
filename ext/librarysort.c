/* The entry point: registers everything on a connection. */
#include "librarysort.h"

#include "base/host.h"
#include "functions/functions.h"
#include "table/module.h"
#include "value/collation.h"
#include "view/methods.h"

SQLITE_EXTENSION_INIT1

#if defined(SQLITE_CORE)
#define LS_EXPORT
#elif defined(_WIN32)
#define LS_EXPORT __declspec(dllexport)
#else
#define LS_EXPORT __attribute__((visibility("default")))
#endif

static void version_function(sqlite3_context *context, int argc, sqlite3_value **argv) {
  (void)argc;
  (void)argv;
  sqlite3_result_text(context, LIBRARYSORT_VERSION, -1, SQLITE_STATIC);
}

/* Registering twice would give one table two caches, each blind to the other's writes. */
static int is_registered(sqlite3 *db, bool *registered) {
  sqlite3_stmt *modules = NULL;
  LS_TRY(sqlite3_prepare_v2(db, "PRAGMA module_list", -1, &modules, NULL));
  while (sqlite3_step(modules) == SQLITE_ROW) {
    const char *name = (const char *)sqlite3_column_text(modules, 0);
    if (name && strcmp(name, "librarysort") == 0) *registered = true;
  }
  return sqlite3_finalize(modules);
}

static int register_all(sqlite3 *db) {
  bool registered = false;
  LS_TRY(is_registered(db, &registered));
  if (registered) return SQLITE_OK;
  /* First, since it is refused if it would replace one that a running statement may use. */
  LS_TRY(collation_register(db));
  LS_TRY(sqlite3_create_function(db, "librarysort_version", 0,
                                 SQLITE_UTF8 | SQLITE_DETERMINISTIC | SQLITE_INNOCUOUS, NULL,
                                 version_function, NULL, NULL));
  LS_TRY(functions_register(db));
  return module_register(db, views_register);
}

/* Static, or with two copies in a process one's entry point could reach the other's code. */
static int initialize(sqlite3 *db, char **error, const sqlite3_api_routines *api) {
  SQLITE_EXTENSION_INIT2(api)
  if (!host_is_at_least(HOST_OLDEST)) {
    if (error) {
      *error = sqlite3_mprintf("librarysort needs SQLite 3.31 or later, and this is %s",
                               sqlite3_libversion());
    }
    return SQLITE_ERROR;
  }
  const int status = register_all(db);
  if (status != SQLITE_OK && error) *error = sqlite3_mprintf("librarysort: %s", sqlite3_errmsg(db));
  return status;
}

LS_EXPORT int sqlite3_librarysort_init(sqlite3 *db, char **error, const sqlite3_api_routines *api) {
  return initialize(db, error, api);
}

#ifndef SQLITE_CORE
/* The name SQLite tries first. The one it would derive from our file's name lacks the "lib". */
LS_EXPORT int sqlite3_extension_init(sqlite3 *db, char **error, const sqlite3_api_routines *api);

int sqlite3_extension_init(sqlite3 *db, char **error, const sqlite3_api_routines *api) {
  return initialize(db, error, api);
}
#endif
