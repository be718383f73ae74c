/*
 * How a store's cache stands to its file.
 *
 * SQLite's calls do not say what a rollback undid: some are missing, some are for savepoints that
 * never opened, and some for another database. So the file decides. The first change after a
 * savepoint is written at once, under a new token, and is the *anchor* of those that follow in
 * memory. While the file's head has that token they stand. Once it has not, they are gone too.
 */
#ifndef LIBRARYSORT_STATE_H
#define LIBRARYSORT_STATE_H

typedef enum State {
  STATE_CLOSED,   /* nothing is cached */
  STATE_DOUBTED,  /* the file may have changed in a way that no counter shows */
  STATE_CLEAN,    /* it is the file's, unless SQLite's counters have moved */
  STATE_ANCHORED, /* changes may wait in memory */
  STATE_SHAKEN,   /* as anchored, but the anchor may have been undone */
  STATE_RECALLED, /* a statement has failed: see Hold */
  STATE_FAILED,   /* changes were lost, so all fails for as long as their anchor stands */
  STATE_DROPPED,  /* or replaced: the name no longer means this store */
  STATES
} State;

typedef enum Event {
  EVENT_CONFIRM,   /* the head was read, and the cache is true to it */
  EVENT_WRITE,     /* the head was written */
  EVENT_SAVEPOINT, /* one has opened, with all changes saved */
  EVENT_DOUBT,     /* a rollback to a savepoint, or a new instance */
  EVENT_RECALL,    /* a rollback to the savepoint that is held */
  EVENT_FAIL,      /* a change was left half done */
  EVENT_COMMIT,
  EVENT_ROLLBACK,
  EVENTS
} Event;

static inline State state_after(State state, Event event) {
  enum {
    CLO = STATE_CLOSED,
    DOU = STATE_DOUBTED,
    CLE = STATE_CLEAN,
    ANC = STATE_ANCHORED,
    SHA = STATE_SHAKEN,
    REC = STATE_RECALLED,
    FAI = STATE_FAILED,
    DRO = STATE_DROPPED
  };
  /* clang-format off */
  static const unsigned char next[STATES][EVENTS] = {
      /*       confirm write  savept doubt  recall fail   commit rollback */
      [CLO] = {CLE,    ANC,   CLO,   CLO,   REC,   CLO,   CLO,   CLO},
      [DOU] = {CLE,    ANC,   DOU,   DOU,   REC,   CLO,   DOU,   DOU},
      [CLE] = {CLE,    ANC,   CLE,   DOU,   REC,   CLO,   CLE,   DOU},
      [ANC] = {ANC,    ANC,   CLE,   SHA,   REC,   FAI,   CLE,   DOU},
      [SHA] = {ANC,    ANC,   DOU,   SHA,   REC,   FAI,   DOU,   DOU},
      [REC] = {ANC,    ANC,   REC,   REC,   REC,   REC,   DOU,   DOU},
      [FAI] = {FAI,    ANC,   FAI,   FAI,   REC,   FAI,   CLO,   CLO},
      [DRO] = {DRO,    DRO,   DRO,   DRO,   DRO,   DRO,   DRO,   DRO}};
  /* clang-format on */
  return (State)next[state][event];
}

#endif
