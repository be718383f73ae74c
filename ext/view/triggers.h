/*
 * The triggers on a view's source. Each only notes a key, by inserting it into the view with one of
 * the words below as its position. They carry no values, since the user's own triggers may change a
 * row again before ours runs. And the notes are made BEFORE, since RAISE(IGNORE) in one of theirs
 * keeps the row but skips the AFTER triggers that remain.
 *
 * Triggers are stored, so a later version must understand these words. If it words its triggers in
 * another way, a view that this one made is out of date after the next change to its source.
 */
#ifndef LIBRARYSORT_TRIGGERS_H
#define LIBRARYSORT_TRIGGERS_H

#include "view/view.h"

#define NOTE_BEFORE "before"
#define NOTE_AFTER "after"
#define NOTE_BEFORE_INSERT "before insert" /* a rowid of -1 may be yet to be chosen */
#define NOTE_AFTER_INSERT "after insert"

/* The source has what the definition needs: see definition_check_source(). */
LS_INTERNAL void triggers_create(Job *job, const View *view, const Source *source);

/* Fails the job if a trigger that the source needs is missing. Returns how many it needs. */
LS_INTERNAL uint32_t triggers_check(Job *job, const View *view, const Source *source);

LS_INTERNAL void triggers_drop(Job *job, const Catalog *catalog);

/* Makes the triggers again as they are, but for the view's name. */
LS_INTERNAL void triggers_rename(Job *job, const Catalog *catalog, const char *name);

#endif
