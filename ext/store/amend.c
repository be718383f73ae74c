#include "store/amend.h"

#include "store/reader.h"

void readers_amend_keys(Store *store, uint32_t library, KeyAmender *amend, const void *context) {
  readers_let_go(store);
  for (Reader *reader = store->readers; reader; reader = reader->next) {
    if (!reader->at_row || reader->library != &store->libraries[library]) continue;
    amend((uint8_t *)reader->key.data, reader->key.size, context); /* now its own copy */
    amend(reader->low.data, reader->low.size, context);
    amend(reader->high.data, reader->high.size, context);
    buffer_clear(&reader->passed);
  }
}
