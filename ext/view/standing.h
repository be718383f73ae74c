/*
 * Whether a view's rows can be trusted. The annex records a fingerprint of the source's definition,
 * its unique indexes and the view's triggers. While that holds, the triggers have seen every write.
 *
 *               +--> FOLLOWING <---- commit ---- VERIFIED
 *               |                                   ^ the rows agree
 *   UNKNOWN -- look --> DOUBTED ---- compare -------+
 *               |                                   v they do not
 *               +--------------------------------> ADRIFT ---- write ----> LAPSED
 *
 * A change of schema leads back to UNKNOWN. Only a rebuild ends a lapse.
 */
#ifndef LIBRARYSORT_STANDING_H
#define LIBRARYSORT_STANDING_H

#include "view/view.h"

static inline bool standing_is_lost(const View *view) {
  return view->standing >= STANDING_ADRIFT;
}

/* Brings the standing up to date, without comparing rows. It is quick if nothing has changed. */
LS_INTERNAL int standing_look(View *view);

/* Whether a read can do without that. Needs a store that is ready. */
static inline bool standing_is_current(const View *view) {
  const bool trusted = view->standing == STANDING_FOLLOWING || view->standing == STANDING_VERIFIED;
  /* Another connection can record a lapse with no change of schema, but that empties the view. */
  return trusted && !view->feed.replanned &&
         library_rows(table_library(view->table, ORDER_LIBRARY)) > 0;
}

/* Compares the rows, once every note has been read back. Leaves the view VERIFIED or ADRIFT. */
LS_INTERNAL int standing_compare(View *view);

/* Records in the annex that the view is VERIFIED or ADRIFT, if it is. */
LS_INTERNAL int standing_record(View *view);

/* Forgets what a rollback may have made untrue. */
LS_INTERNAL void standing_roll_back(View *view);

/* The error for reading a view that is lost. */
LS_INTERNAL int standing_refuse(View *view);

#endif
