#include "query/merge.h"

struct Strand {
  Strand *next;
  Buffer key;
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
    buffer_free(&strand->key);
    ls_free(strand);
  }
}

int merge_key(Ranges *ranges, Reader *reader, uint32_t terms, Buffer *key) {
  const Schema *schema = &ranges->table->schema;
  const Index *index = &schema->indexes[plan_library(ranges->flags)];
  uint32_t skipped = ranges->equalities;
  buffer_clear(key);
  if (ranges->flags >= PLAN_RANK) {
    const SqlColumn window = {ROLE_WINDOW, (uint32_t)(ranges->flags / PLAN_RANK - 1)};
    Value rank;
    LS_TRY(computed_read(&ranges->windows, reader, window, &rank));
    key_put(key, &rank, &(KeyOrder){0});
    skipped = LS_MAX(skipped, schema->windows[window.index].peers);
  }
  buffer_put(key, index_skip_fields(index, index_prefix(index, reader->key, terms), skipped));
  return buffer_status(key);
}

static int compare_strands(Ranges *ranges, Strand *a, Strand *b, int *order) {
  const uint32_t terms = ranges->table->schema.indexes[plan_library(ranges->flags)].count;
  LS_TRY(merge_key(ranges, &a->reader, terms, &a->key));
  LS_TRY(merge_key(ranges, &b->reader, terms, &b->key));
  *order = bytes_compare(buffer_bytes(&a->key), buffer_bytes(&b->key));
  return SQLITE_OK;
}

int merge_pick(Ranges *ranges, Strand *strands, Reader **next) {
  Strand *best = NULL;
  for (Strand *strand = strands; strand; strand = strand->next) {
    int order = 0;
    if (!strand->reader.at_row) continue;
    if (best) LS_TRY(compare_strands(ranges, strand, best, &order));
    if (ranges->flags & PLAN_REVERSE ? order >= 0 : order <= 0) best = strand;
  }
  *next = best ? &best->reader : NULL;
  return SQLITE_OK;
}
