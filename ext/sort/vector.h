/*
 * A round's steps in AVX2, for an epsilon of 1: every support has four slots. They work on the
 * array that rounds.h describes, and rounds.c finishes whatever they leave.
 */
#ifndef LIBRARYSORT_SORT_VECTOR_H
#define LIBRARYSORT_SORT_VECTOR_H

#include "array/paper.h"

/* Not on Windows, where GCC does not align the stack for such registers. */
#if LS_BUILTINS && defined(__x86_64__) && !defined(_WIN32) && !defined(__CYGWIN__) &&              \
    (defined(__clang__) ? __clang_major__ >= 8 : __GNUC__ >= 8)
#define SORT_HAS_VECTORS 1
#else
#define SORT_HAS_VECTORS 0
#endif

enum { VECTOR_EPSILON = EPSILON_UNIT };

/* Asks the processor and the system, every time. Only if it says yes may the rest be called. */
LS_INTERNAL bool vector_is_supported(void);

#if SORT_HAS_VECTORS
LS_INTERNAL void vector_spread(uint64_t *slots, const uint64_t *supports, size_t count);

/*
 * Inserts words whose ranks among the supports are known, each by shifting its neighbours up to the
 * next gap. Stops before one whose gap is not near, and returns how many it did.
 */
LS_INTERNAL size_t vector_insert(uint64_t *slots, size_t size, const uint64_t *words,
                                 const uint32_t *ranks, size_t count, Counters *counters);

/* Copies the `count` words that the slots hold. */
LS_INTERNAL void vector_gather(const uint64_t *slots, size_t size, uint64_t *words, size_t count);
#endif

#endif
