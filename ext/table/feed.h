/*
 * A table may get its rows from a feed, and then SQL cannot write it. The feed is told of what
 * happens to the table. A sorted view is such a table: see view/view.h.
 *
 * A method that fails may leave its message in the table's zErrMsg.
 */
#ifndef LIBRARYSORT_FEED_H
#define LIBRARYSORT_FEED_H

#include "table/check.h"
#include "table/write.h"

enum { MODULE_ARGUMENTS = 3 }; /* the module's, schema's and table's names come first */

typedef enum FeedEvent {
  FEED_SAVEPOINT,
  FEED_RELEASE,
  FEED_ROLLBACK_TO,
  FEED_SYNC,
  FEED_COMMIT,
  FEED_ROLLBACK
} FeedEvent;

struct FeedMethods {
  /* If the constructor's arguments ask for a feed, sets the table's `feed` and its schema. */
  int (*open)(Table *table, int argc, const char *const *argv, int encoding, bool create);
  void (*close)(Feed *feed);
  /* These three come after the shadow tables are made, and before they are dropped or renamed. */
  int (*create)(Feed *feed);
  int (*drop)(Feed *feed);
  int (*rename)(Feed *feed, const char *name);
  /* Stands in for xUpdate. */
  int (*update)(Feed *feed, int argc, sqlite3_value **argv);
  /* Precedes every read. */
  int (*refresh)(Feed *feed);
  /* Stands in for table_check(). */
  int (*check)(Feed *feed, char **damage);
  /* Comes before the store hears of the event. Only a release or a sync can fail. */
  int (*hear)(Feed *feed, FeedEvent event, int level);
};

struct Feed {
  const FeedMethods *methods;
  bool replanned; /* set when a query is planned, as each is after any change of schema */
};

/* Brings a table up to date for reading. */
static inline int table_refresh(Table *table) {
  return table->feed ? table->feed->methods->refresh(table->feed) : table_settle(table);
}

/* As table_check(), and for a table with a feed, compares the two. */
static inline int table_examine(Table *table, char **damage) {
  if (table->feed) return table->feed->methods->check(table->feed, damage);
  LS_TRY(table_settle(table));
  return table_check(table, damage);
}

#endif
