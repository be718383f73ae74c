/*
 * Reading version 1 of the stored format. Every checksum is SEAL_PLAIN, and there are no measures.
 *
 * NAME_stacks, id 1, is label and head in one:
 *
 *   "LSRT" | 1 | libraries | text encoding | token (8) | next id of each shadow table
 *   numeric columns | amendments, to the end
 *   an amendment:  2 * stack index + library | shelf index | 2 * weight + (1 if removed)
 *
 * An amendment says that a shelf has one row more or less than both directories above it say.
 * Ids 2 and 3 are the libraries' directories, and higher ids the stacks'. Both are:
 *
 *   count | entries:  id | rows | slots | 2 * weight + (1 if hot) | separator size | separator
 *
 * NAME_shelves holds:  the sum of 3 + key size + payload size over the rows | bitmap | rows
 * Rows are as in version 2, but a key's size is a varint, and both sizes start as 0.
 */
#ifndef LIBRARYSORT_FORMAT1_H
#define LIBRARYSORT_FORMAT1_H

#include "store/format.h"

#define ALL_STACKS UINT32_MAX /* in place of a stack's index: the library's own directory */

static inline Address format1_address(ShadowTable table, int64_t id) {
  return (Address){table, SEAL_PLAIN, id};
}

/* The token in a label, or 0 if that is of another version. */
LS_INTERNAL uint64_t format1_token(Bytes label);
/* Fills a zeroed head from what follows the version. The caller frees its runs. */
LS_INTERNAL int format1_read_head(Bytes stored, Head *head);

/* Reads a directory, and amends it if the head is still of version 1. */
LS_INTERNAL int format1_read_directory(Bytes stored, const Head *head, uint32_t library,
                                       uint32_t stack_index, Directory **directory);

LS_INTERNAL int format1_read_shelf(Bytes stored, uint32_t slots, Shelf **shelf);

/*
 * Precedes the first change. The next save then writes the amended stacks, the libraries'
 * directories and the head in version 2. Every other piece follows when it is next written.
 */
LS_INTERNAL int format1_start_upgrade(Head *head, Library *libraries);

#endif
