/* Keeping a view's rows current, from the keys that its triggers note. */
#ifndef LIBRARYSORT_VIEW_FOLLOW_H
#define LIBRARYSORT_VIEW_FOLLOW_H

#include "view/view.h"

/* Takes a trigger's note from the columns of an INSERT. Any other write is refused. */
LS_INTERNAL int follow_note(View *view, int argc, sqlite3_value **argv);

/* Precedes a read. The view is then right, unless its standing is lost. */
LS_INTERNAL int follow_catch_up(View *view);

/* See FeedMethods.hear. */
LS_INTERNAL int follow_event(View *view, FeedEvent event, int level);

#endif
