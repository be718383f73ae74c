#include "query/merge.h"

struct Strand {
  Strand *next;
  Reader reader;
};

int merge_open(Ranges *ranges, Strand **strands) {
  while (!ranges->finished) {
    Strand *strand = ls_zeroed(sizeof *strand);
    if (!strand) return SQLITE_NOMEM;
    strand->next = *strands;
    *strands = strand;
    reader_open(&strand->reader, ranges->table->store);
    LS_TRY(ranges_next(ranges, &strand->reader));
  }
  return SQLITE_OK;
}

void merge_close(Strand **strands) {
  while (*strands) {
    Strand *strand = *strands;
    *strands = strand->next;
    reader_close(&strand->reader);
    ls_free(strand);
  }
}

Reader *merge_pick(const Ranges *ranges, Strand *strands) {
  const Table *table = ranges->table;
  const Index *index = &table->schema.indexes[store_library_index(table->store, ranges->library)];
  Reader *best = NULL;
  Bytes best_key = {NULL, 0};
  for (; strands; strands = strands->next) {
    Reader *reader = &strands->reader;
    if (!reader->at_row) continue;
    const Bytes key = index_skip_fields(index, reader->key, ranges->equalities);
    if (best && bytes_compare(key, best_key) * (reader->reverse ? -1 : 1) > 0) continue;
    best = reader;
    best_key = key;
  }
  return best;
}
