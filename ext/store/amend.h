/* Keeping readers in their places while rows change their keys, but not their order. */
#ifndef LIBRARYSORT_AMEND_H
#define LIBRARYSORT_AMEND_H

#include "store/store.h"

/* May change a key's bytes, but not the order of any two keys. */
typedef void KeyAmender(uint8_t *key, size_t size, const void *context);

/* Passes it every key by which a reader of the library will find its way on. Cannot fail. */
LS_INTERNAL void readers_amend_keys(Store *store, uint32_t library, KeyAmender *amend,
                                    const void *context);

#endif
