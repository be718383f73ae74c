/* What every file needs: linkage, status codes and the allocator. Free of SQL. */
#ifndef LIBRARYSORT_BASE_H
#define LIBRARYSORT_BASE_H

#include <assert.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* Marks a declaration that other files use. The single-file build makes it static. */
#ifndef LS_INTERNAL
#define LS_INTERNAL
#endif

#if defined(__GNUC__) && !defined(LIBRARYSORT_PORTABLE)
#define LS_BUILTINS 1
#define LS_PREFETCH(address) __builtin_prefetch(address)
#define LS_NOINLINE __attribute__((noinline))
#else
#define LS_BUILTINS 0
#define LS_PREFETCH(address) ((void)(address))
#define LS_NOINLINE
#endif

/* Not forced without optimisation, where a debugger or gcov would see each copy separately. */
#if LS_BUILTINS && defined(__OPTIMIZE__)
#define LS_INLINE inline __attribute__((always_inline))
#else
#define LS_INLINE inline
#endif

/* A choice that no processor can predict, so best made without a branch. */
#if LS_BUILTINS && (defined(__clang__) ? __clang_major__ >= 11 : __GNUC__ >= 9)
#define LS_PICK(condition, a, b) (__builtin_expect_with_probability(condition, 1, 0.5) ? (a) : (b))
#else
#define LS_PICK(condition, a, b) ((condition) ? (a) : (b))
#endif

#define LS_COUNT(array) (sizeof(array) / sizeof((array)[0]))
#define LS_MIN(a, b) ((a) < (b) ? (a) : (b))
#define LS_MAX(a, b) ((a) > (b) ? (a) : (b))

/* Statuses of the code that knows no SQL. They equal SQLite's, so they pass up unchanged. */
enum { LS_OK = 0, LS_NOMEM = 7, LS_CORRUPT = 267 };

/* Returns from the calling function if `call` fails. Only for callers that own nothing yet. */
#define LS_TRY(call)                                                                               \
  do {                                                                                             \
    const int status_ = (call);                                                                    \
    if (status_ != LS_OK) return status_;                                                          \
  } while (0)

/* SQLite's allocator, from host.c. The array's tests link their own in its place. */
LS_INTERNAL void *ls_malloc(size_t size);
LS_INTERNAL void *ls_realloc(void *memory, size_t size);
LS_INTERNAL void ls_free(void *memory);

enum { CACHE_LINE = 64 };

/* Asks for all of an object's cache lines at once, rather than wait for each in turn. */
static LS_INLINE void prefetch_bytes(const void *memory, size_t size) {
  const size_t line = CACHE_LINE;
  for (size_t at = 0; at <= size; at += 4 * line) {
    LS_PREFETCH((const char *)memory + at);
    LS_PREFETCH((const char *)memory + at + line);
    LS_PREFETCH((const char *)memory + at + 2 * line);
    LS_PREFETCH((const char *)memory + at + 3 * line);
  }
}

static inline void *ls_zeroed(size_t size) {
  void *memory = ls_malloc(size);
  if (memory) memset(memory, 0, size);
  return memory;
}

#endif
