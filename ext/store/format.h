/*
 * The stored format, version 1. Numbers are varints unless said otherwise, so no byte order shows.
 * shadow.h describes the checksum that follows each blob, and overflow.h the third table.
 *
 * NAME_stacks, id 1, is the head:
 *
 *   "LSRT" | version | libraries (1 or 2) | text encoding (1 UTF-8, 2 UTF-16le, 3 UTF-16be)
 *   token (8 bytes) | next id of each shadow table (stacks, shelves, overflow) | numeric columns
 *   amendments, to the end:  2 * stack index + library | shelf index | 2 * weight + (1 if removed)
 *
 * NAME_stacks, ids 2 and 3, are the libraries' directories of stacks. Higher ids are the stacks'
 * directories of shelves. Both are:
 *
 *   count | entries:  id | rows | slots | 2 * weight + (1 if hot) | separator size | separator
 *
 * An amendment says that a shelf has one row more or less than both directories above it say. So a
 * small commit writes only its shelves and the head.
 *
 * NAME_shelves holds the shelves:
 *
 *   size of the cells in memory | one bit a slot, lowest first, set for a row | rows
 *
 * A row starts with one byte. Its low 7 bits count the bytes that its key shares with the one
 * before. Its top bit says that the key's size and the payload's follow; otherwise they are as
 * before, at first 0. Then come the rest of the key, and the payload.
 *
 * Whatever the bytes, reading gives LS_CORRUPT or a piece that is safe to use.
 */
#ifndef LIBRARYSORT_FORMAT_H
#define LIBRARYSORT_FORMAT_H

#include "array/directory.h"
#include "store/shadow.h"

enum {
  FORMAT_VERSION = 1,
  ANNEX_ID = -1,
  HEAD_ID = 1,
  FIRST_LIBRARY_ID = 2,
  FIRST_STACK_ID = 4,
  LIBRARIES_MAX = 2,
  AMENDMENTS_SIZE = 4 * STACK_SHELVES /* the most bytes of amendments, but for the last one */
};

#define ALL_STACKS UINT32_MAX /* in place of a stack's index: the library's own directory */

typedef struct Head {
  uint32_t libraries;
  int encoding;
  uint64_t
      token; /* random, and new with every save, so that caches can tell they are out of date */
  int64_t next_id[SHADOW_TABLES];
  uint64_t numeric_columns; /* key columns that ever held text that looks like a number */
  Buffer amendments;
} Head;

typedef struct Amendment {
  uint32_t library;
  uint32_t stack_index;
  uint32_t shelf_index;
  uint32_t weight;
  bool removed;
} Amendment;

/* The version that a head claims, or 0. */
LS_INTERNAL uint64_t format_version(Bytes stored);

LS_INTERNAL void format_put_head(Buffer *out, const Head *head);
/* Fills a zeroed head. The caller frees its amendments. */
LS_INTERNAL int format_read_head(Bytes stored, Head *head);

LS_INTERNAL void format_put_amendment(Buffer *out, const Amendment *amendment);
LS_INTERNAL bool format_next_amendment(Input *input, Amendment *amendment);

LS_INTERNAL void format_put_directory(Buffer *out, const Directory *directory);
/* Reads a directory and applies the head's amendments to it. */
LS_INTERNAL int format_read_directory(Bytes stored, const Head *head, uint32_t library,
                                      uint32_t stack_index, Directory **directory);

LS_INTERNAL void format_put_shelf(Buffer *out, const Shelf *shelf);
/* Reads a shelf, which must agree with its entry. */
LS_INTERNAL int format_read_shelf(Bytes stored, const Entry *entry, Shelf **shelf);

#endif
