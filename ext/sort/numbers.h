/*
 * The sort of bare 64-bit numbers, which may repeat. Each becomes a distinct word: its distance
 * from the least, above its index. Where that does not fit, numbers that tie in their high bits are
 * sorted again by the rest.
 */
#ifndef LIBRARYSORT_SORT_NUMBERS_H
#define LIBRARYSORT_SORT_NUMBERS_H

#include "sort/words.h"

/* Sorts up to SORT_MAX numbers. After a failure their values are unspecified. */
LS_INTERNAL int sort_numbers(uint64_t *numbers, size_t count, uint64_t seed);

#endif
