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

static int compare_strands(Ranges *ranges, Reader *a, Reader *b, int *order) {
  const Schema *schema = &ranges->table->schema;
  const Index *index = &schema->indexes[plan_library(ranges->flags)];
  uint32_t skipped = ranges->equalities;
  if (ranges->flags >= PLAN_RANK) {
    const SqlColumn window = {ROLE_WINDOW, (uint32_t)(ranges->flags / PLAN_RANK - 1)};
    Value ranks[2] = {{0}}; /* a row that has gone leaves 0 */
    LS_TRY(computed_read(&ranges->windows, a, window, &ranks[0]));
    LS_TRY(computed_read(&ranges->windows, b, window, &ranks[1]));
    *order = (ranks[0].integer > ranks[1].integer) - (ranks[0].integer < ranks[1].integer);
    if (*order != 0) return SQLITE_OK;
    skipped = LS_MAX(skipped, schema->windows[window.index].peers);
  }
  *order = bytes_compare(index_skip_fields(index, a->key, skipped),
                         index_skip_fields(index, b->key, skipped));
  return SQLITE_OK;
}

int merge_pick(Ranges *ranges, Strand *strands, Reader **next) {
  *next = NULL;
  for (; strands; strands = strands->next) {
    Reader *reader = &strands->reader;
    int order = 0;
    if (!reader->at_row) continue;
    if (*next) LS_TRY(compare_strands(ranges, reader, *next, &order));
    if (ranges->flags & PLAN_REVERSE ? order >= 0 : order <= 0) *next = reader;
  }
  return SQLITE_OK;
}
