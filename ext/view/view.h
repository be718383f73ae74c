/*
 * A sorted view is a librarysort table that holds a SELECT over an ordinary table, its source.
 *
 *   select, translate, definition   what the SELECT means, worked out once and stored
 *   triggers                        tell the view the keys of rows that a write may touch
 *   follow                          reads those rows back, and stores what it finds
 *   evaluate, fill                  run the SELECT, for one row or for all
 *   standing                        notices when the triggers may have missed something
 *   methods, rebuild                connect all that to the table, and to SQL
 *
 * This is the state of one instance.
 */
#ifndef LIBRARYSORT_VIEW_H
#define LIBRARYSORT_VIEW_H

#include "table/feed.h"
#include "view/definition.h"

typedef enum ViewStanding {
  STANDING_UNKNOWN,   /* the schema has changed since the last look */
  STANDING_FOLLOWING, /* the catalog is as recorded */
  STANDING_DOUBTED,   /* it is not, but the triggers suffice: the rows must be compared */
  STANDING_VERIFIED,  /* they were, and agree. The next commit records that. */
  STANDING_ADRIFT,    /* the triggers do not suffice. The next write records that. */
  STANDING_LAPSED     /* it has: the view is empty, and ignores writes until it is rebuilt */
} ViewStanding;

/* The keys that the running statement's triggers have noted: see follow.c. */
typedef struct Notes {
  bool open;          /* there is such a statement */
  bool looked;        /* the standing was checked after it began */
  int depth;          /* how many savepoints were open at its first note */
  Buffer keys;        /* each a byte that says whether its write may be yet to come, and a record */
  size_t revisit;     /* where a read in mid-statement starts to read them back */
  size_t fresh;       /* where those start that were never read back */
  size_t insert;      /* just past the start of the last note, if BEFORE INSERT made it; or 0 */
  uint64_t count;     /* of all notes so far, */
  uint64_t seen;      /* and what that was at the last reading back */
  int64_t unfinished; /* inserts that were announced, but not confirmed */
  bool assigns;       /* some insert left the rowid to SQLite */
} Notes;

typedef struct View {
  Feed feed;
  Table *table;
  Job memory; /* owns the annex */
  Annex annex;
  uint64_t declaration; /* the hash of the constructor's arguments */
  bool defined;         /* or else the annex was unreadable, and the schema is a stand-in */
  bool may_fail;        /* some expression can raise an error */
  bool working;         /* its own SQL is running */
  ViewStanding standing;
  char *why;            /* it is adrift or has lapsed */
  uint64_t fingerprint; /* of the catalog at the last look */
  uint64_t verified;    /* the fingerprint under which the rows were compared, or 0 */
  sqlite3_stmt *watch;  /* SQLite prepares it again after any change of schema */
  sqlite3_stmt *row;    /* evaluates the row with a given key */
  sqlite3_stmt *tail;   /* lists the source's rowids, from the highest */
  int depth;            /* of open savepoints */
  Notes notes;
} View;

static inline const char *view_name(const View *view) {
  return view->table->store->shadow.name;
}

static inline Job view_job(const View *view) {
  const Shadow *shadow = &view->table->store->shadow;
  return (Job){.db = shadow->db, .schema = shadow->schema};
}

/* Sets the table's message, unless memory has run out, and returns the status. */
LS_INTERNAL int view_fail(View *view, int status, const char *problem);

/* Frees a job, and reports its failure if it had one. */
LS_INTERNAL int view_end_job(View *view, Job *job);

/* Steps one of the view's statements. If it gives no row, resets it and reports any failure. */
LS_INTERNAL int view_step(View *view, sqlite3_stmt *statement, bool *found);

/* Writes the annex, with a new fingerprint and lapse. */
LS_INTERNAL int view_record(View *view, uint64_t fingerprint, const char *lapse);

#endif
