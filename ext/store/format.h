/*
 * The stored format, version 2. Numbers are varints unless a size is given, so no byte order shows.
 * shadow.h describes the checksum that follows each blob, and overflow.h the third table.
 *
 * NAME_stacks holds, by id:
 *
 *   -1      the annex, if the table's owner has one
 *   0       the head, padded with zeros to PAGE_BYTES:
 *             token (8) | stamp (8) | libraries | text encoding | measures
 *             next id of each shadow table | numeric columns | counted | size of the runs | runs
 *           A run is the next part of one stack's log (see log.h):
 *             2 * stack index + library | size | changes
 *   1       the label, which every version reads first:  "LSRT" | version
 *   2, 3    each library's directory, whose counts include the first `counted` bytes of the runs:
 *             the head's stamp (8) | count | entries | totals
 *             id | rows | slots | the stack's stamp (8) | filed | separator size | separator
 *   from 4  a stack's directory, whose counts include the first `counted` bytes of its log:
 *             stamp (8) | counted | count | entries | totals
 *             id | rows | slots | 8 * weight + flags | checksum (4) | separator as
 * above below   the first `filed` bytes of a stack's log, in pages: see log_page_id() the stack's
 * stamp (8) | the next LOG_PAGE_BYTES, or the rest padded with zeros
 *
 * Totals are a count of lanes, then for each its name (see totals.h) and, zigzagged, each entry's
 * amount. NAME_shelves holds the shelves: a bitmap (see slots.h), then the rows (see shelf.h).
 *
 * A shelf's flags are 1 if it is hot, 2 if outdated and 4 if erased.
 * A stack whose stamp is 0, and a shelf that is outdated, are still as format1.h has them.
 *
 * Whatever the bytes, reading gives LS_CORRUPT or a piece that is safe to use.
 */
#ifndef LIBRARYSORT_FORMAT_H
#define LIBRARYSORT_FORMAT_H

#include "array/library.h"
#include "store/shadow.h"

/* A blob of one size is overwritten where it lies, and one of this size lies in one 4 KB page. */
#ifdef LIBRARYSORT_TINY
enum { PAGE_BYTES = 160, LOG_MAX = 600 };
#else
enum { PAGE_BYTES = 4000, LOG_MAX = 128 * 1024 };
#endif

enum {
  FORMAT_VERSION = 2,
  ANNEX_ID = -1,
  HEAD_ID = 0,
  LABEL_ID = 1,
  FIRST_LIBRARY_ID = 2,
  FIRST_STACK_ID = 4,
  LIBRARIES_MAX = 2,
  RUNS_MAX = PAGE_BYTES - 64, /* the head's other fields take less than the difference */
  LOG_PAGE_BYTES = PAGE_BYTES - 8,
  LOG_PAGES_MAX = 64
};

#define ID_MAX (INT64_MAX / 2 / LOG_PAGES_MAX)

_Static_assert(LOG_MAX + 2 * CELL_MAX + RUNS_MAX < LOG_PAGES_MAX * LOG_PAGE_BYTES, "logs have ids");

typedef struct Head {
  uint32_t version;
  uint64_t token; /* random, and new whenever the head is written */
  uint64_t stamp; /* the same for the libraries' directories */
  uint32_t libraries;
  int encoding;
  uint32_t measures;
  int64_t next_id[SHADOW_TABLES];
  uint64_t numeric_columns; /* key columns that ever held text that looks like a number */
  size_t counted;
  Buffer runs; /* in version 1, the amendments */
} Head;

typedef struct LogRun {
  uint32_t library;
  uint32_t stack_index;
  Bytes changes;
} LogRun;

static inline Address stacks_address(int64_t id) {
  return (Address){SHADOW_STACKS, id == LABEL_ID ? SEAL_PLAIN : SEAL_WIDE, id};
}

static inline int64_t log_page_id(int64_t stack_id, size_t page) {
  return -(stack_id * LOG_PAGES_MAX + (int64_t)page);
}

static inline size_t log_pages(size_t filed) {
  return (filed + LOG_PAGE_BYTES - 1) / LOG_PAGE_BYTES;
}

/* format_head.c */

LS_INTERNAL void format_put_label(Buffer *out);
/* The version that a label claims, or 0. */
LS_INTERNAL uint64_t format_take_version(Input *label);

LS_INTERNAL void format_put_head(Buffer *out, const Head *head);
/* Fills a zeroed head. The caller frees its runs. */
LS_INTERNAL int format_read_head(Bytes stored, Head *head);
/* Takes the three next ids, and returns whether they are in range. */
LS_INTERNAL bool format_take_next_ids(Input *input, Head *head);

LS_INTERNAL void format_put_run(Buffer *out, LogRun run);
LS_INTERNAL bool format_take_run(Input *input, LogRun *run);

LS_INTERNAL void format_put_log_page(Buffer *out, uint64_t stamp, Bytes log);
/* Appends the page's first `size` bytes of log. */
LS_INTERNAL int format_read_log_page(Bytes stored, uint64_t stamp, size_t size, Buffer *log);

/* format_directory.c */

LS_INTERNAL void format_put_stacks(Buffer *out, const Directory *stacks, uint64_t stamp);
LS_INTERNAL int format_read_stacks(Bytes stored, const Head *head, Directory **stacks);

LS_INTERNAL void format_put_shelves(Buffer *out, const Stack *stack);
LS_INTERNAL int format_read_shelves(Bytes stored, const Head *head, uint64_t stamp,
                                    Directory **shelves, size_t *counted);

/* How either version reads the entries of a directory. */
typedef struct EntryFormat {
  void (*take)(Input *input, Entry *entry); /* what stands between the slots and the separator */
  bool of_stacks;
} EntryFormat;

/* Takes a count and so many entries. With `of_stacks`, each gets a Stack. */
LS_INTERNAL int format_take_directory(Input *input, EntryFormat format, const Head *head,
                                      Directory **directory);
/* Frees the directory again, unless all went well and no input is left. */
LS_INTERNAL int format_end_directory(int status, const Input *input, bool of_stacks,
                                     Directory **directory);

/* format_shelf.c */

LS_INTERNAL void format_put_shelf(Buffer *out, const Shelf *shelf);
LS_INTERNAL int format_read_shelf(Bytes stored, uint32_t slots, Shelf **shelf);

#endif
