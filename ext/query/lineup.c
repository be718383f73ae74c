#include "query/lineup.h"

#include "schema/label.h"
#include "store/evict.h"

#ifdef LIBRARYSORT_TINY
enum { TIES_BYTES = 256 };
#else
enum { TIES_BYTES = 16 << 20 };
#endif
enum { UPDATE_BYTES = 4 << 20 };

static Table *lineup_table(const Lineup *lineup) {
  return lineup->stream->ranges.table;
}

static uint32_t lineup_library(const Lineup *lineup) {
  return plan_library(lineup->stream->ranges.flags);
}

static int read_breakers(Lineup *lineup, const char **code) {
  const Schema *schema = &lineup_table(lineup)->schema;
  Index *breakers = &lineup->breakers;
  breakers->terms = ls_malloc(strlen(*code) * sizeof(Term));
  if (!breakers->terms) return SQLITE_NOMEM;
  lineup->tied_terms = plan_read_number(code);
  while (**code == MARK_ASCENDING || **code == MARK_DESCENDING) {
    const bool descending = **code == MARK_DESCENDING;
    const uint32_t column = plan_read_number(code);
    const Collation collation =
        column < schema->width ? schema->columns[column].collation : COLLATION_BINARY;
    breakers->terms[breakers->count++] =
        (Term){column, {collation, schema->shape.encoding, descending}};
  }
  return SQLITE_OK;
}

int lineup_open(Lineup **opened, Stream *stream, const char **code) {
  Lineup *lineup = *opened = ls_zeroed(sizeof *lineup);
  if (!lineup) return SQLITE_NOMEM;
  lineup->stream = stream;
  reader_open(&lineup->at, lineup_table(lineup)->store);
  reader_open(&lineup->row, lineup_table(lineup)->store);
  return **code == MARK_TIES ? read_breakers(lineup, code) : SQLITE_OK;
}

void lineup_free(Lineup *lineup) {
  reader_close(&lineup->row);
  reader_close(&lineup->at);
  roster_free(&lineup->roster);
  roster_free(&lineup->prefixes);
  buffer_free(&lineup->after);
  buffer_free(&lineup->cutoff);
  buffer_free(&lineup->sort_key);
  buffer_free(&lineup->scratch);
  ls_free(lineup->breakers.terms);
  ls_free(lineup);
}

static int gather_for_update(Lineup *lineup) {
  Stream *stream = lineup->stream;
  while (stream->at->at_row && lineup->roster.entries.size < UPDATE_BYTES) {
    buffer_clear(&lineup->sort_key);
    row_rank(&lineup_table(lineup)->schema, lineup_library(lineup), stream->at->key,
             &lineup->sort_key);
    LS_TRY(buffer_status(&lineup->sort_key));
    LS_TRY(roster_add(&lineup->roster, buffer_bytes(&lineup->sort_key), stream->at->key));
    LS_TRY(stream_next(stream));
  }
  return SQLITE_OK;
}

/*
 * The sort key ends with the row's own key, so that a batch can start after any row. In a list that
 * is its primary key, since its label may change between batches.
 */
static int make_sort_key(Lineup *lineup, Reader *reader) {
  Table *table = lineup_table(lineup);
  const Index *breakers = &lineup->breakers;
  Reader *row = lineup_library(lineup) == KEY_LIBRARY ? &lineup->row : reader;
  if (row != reader) {
    LS_TRY(row_follow_link(&table->schema, reader, &lineup->scratch));
    LS_TRY(reader_find(row, table_library(table, ORDER_LIBRARY), buffer_bytes(&lineup->scratch)));
    if (!row->at_row) return store_libraries_disagree(table->store);
  }
  buffer_clear(&lineup->sort_key);
  for (const Term *term = breakers->terms; term < breakers->terms + breakers->count; term++) {
    Value value;
    if (term->column >= table->schema.width) { /* the position, which goes as the key does */
      key_put_field(&lineup->sort_key, row->key, term->order.descending);
      continue;
    }
    LS_TRY(row_read(&table->schema, row, &table->schema.columns[term->column], &lineup->scratch,
                    &value));
    key_put(&lineup->sort_key, &value, &term->order);
  }
  if (table->schema.manual == NO_COLUMN) {
    buffer_put(&lineup->sort_key, reader->key);
  } else {
    row_rank(&table->schema, lineup_library(lineup), reader->key, &lineup->sort_key);
  }
  return buffer_status(&lineup->sort_key);
}

static int keep_lower_half(Lineup *lineup) {
  Roster all = lineup->roster;
  lineup->roster = (Roster){0};
  int status = roster_sort(&all);
  const size_t kept = all.count / 2;
  for (size_t i = 0; i < kept && status == SQLITE_OK; i++) {
    const SortRow *entry = roster_entry(&all, i);
    status = roster_add(&lineup->roster, sort_row_key(entry), sort_row_payload(entry));
  }
  buffer_clear(&lineup->cutoff);
  if (status == SQLITE_OK) buffer_put(&lineup->cutoff, sort_row_key(roster_entry(&all, kept - 1)));
  roster_free(&all);
  return status == SQLITE_OK ? buffer_status(&lineup->cutoff) : status;
}

static int offer_tie(Lineup *lineup, Reader *reader) {
  if (!reader->placed) LS_TRY(reader_recover(reader));
  if (!reader->placed) return SQLITE_OK;
  LS_TRY(make_sort_key(lineup, reader));
  const Bytes key = buffer_bytes(&lineup->sort_key);
  if (lineup->after.size && bytes_compare(key, buffer_bytes(&lineup->after)) <= 0) return SQLITE_OK;
  if (lineup->cutoff.size && bytes_compare(key, buffer_bytes(&lineup->cutoff)) > 0)
    return SQLITE_OK;
  LS_TRY(roster_add(&lineup->roster, key, reader->key));
  const bool full = lineup->roster.entries.size > TIES_BYTES && lineup->roster.count > 1;
  return full ? keep_lower_half(lineup) : SQLITE_OK;
}

/* Says whether the stream's row ties with those before it, and if so notes its prefix. */
static int note_prefix(Lineup *lineup, bool *ties) {
  Stream *stream = lineup->stream;
  const Index *index = &lineup_table(lineup)->schema.indexes[lineup_library(lineup)];
  const Bytes entries = buffer_bytes(&lineup->prefixes.entries);
  if (stream->strands)
    LS_TRY(merge_key(&stream->ranges, stream->at, lineup->tied_terms, &lineup->scratch));
  const Bytes prefix = index_prefix(index, stream->at->key, lineup->tied_terms);
  const Bytes compared = stream->strands ? buffer_bytes(&lineup->scratch) : prefix;
  *ties = entries.size == 0 || bytes_compare(compared, sort_row_payload(entries.data)) == 0;
  if (!*ties) return SQLITE_OK;
  for (size_t at = 0; at < entries.size; at += sort_row_size(entries.data + at)) {
    if (bytes_compare(prefix, sort_row_key(entries.data + at)) == 0) return SQLITE_OK;
  }
  return roster_add(&lineup->prefixes, prefix, compared);
}

static int gather_ties(Lineup *lineup) {
  Stream *stream = lineup->stream;
  bool ties = true;
  roster_recycle(&lineup->prefixes);
  buffer_clear(&lineup->after);
  while (stream->at->at_row) {
    LS_TRY(note_prefix(lineup, &ties));
    if (!ties) break;
    LS_TRY(offer_tie(lineup, stream->at));
    LS_TRY(stream_next(stream));
  }
  return SQLITE_OK;
}

static int offer_prefix(Lineup *lineup, Bytes prefix) {
  Reader *reader = &lineup->at;
  LS_TRY(store_begin(reader->store));
  LS_TRY(range_of_prefix(reader, prefix));
  LS_TRY(reader_start(reader, lineup->stream->ranges.library, false));
  while (reader->at_row) {
    LS_TRY(offer_tie(lineup, reader));
    LS_TRY(reader_next(reader));
  }
  return SQLITE_OK;
}

/* The plan constrains no later term, so the ties are all the rows that have one of the prefixes. */
static int gather_ties_again(Lineup *lineup) {
  const Bytes entries = buffer_bytes(&lineup->prefixes.entries);
  const Buffer spare = lineup->after;
  lineup->after = lineup->cutoff;
  lineup->cutoff = spare;
  buffer_clear(&lineup->cutoff);
  for (size_t at = 0; at < entries.size; at += sort_row_size(entries.data + at)) {
    LS_TRY(offer_prefix(lineup, sort_row_key(entries.data + at)));
  }
  return SQLITE_OK;
}

static int gather_batch(Lineup *lineup) {
  roster_recycle(&lineup->roster);
  lineup->served = 0;
  if (lineup->tied_terms == 0) {
    LS_TRY(gather_for_update(lineup));
  } else {
    LS_TRY(lineup->cutoff.size ? gather_ties_again(lineup) : gather_ties(lineup));
  }
  return roster_sort(&lineup->roster);
}

/* In a list, a row may have been given another label since it was gathered. */
static int find_gathered(Lineup *lineup, Bytes key) {
  Table *table = lineup_table(lineup);
  Library *library = lineup->stream->ranges.library;
  LS_TRY(store_begin(table->store));
  LS_TRY(reader_find(&lineup->at, library, key));
  if (lineup->at.at_row || table->schema.manual == NO_COLUMN) return SQLITE_OK;
  if (lineup_library(lineup) != ORDER_LIBRARY) return SQLITE_OK;
  buffer_clear(&lineup->scratch);
  row_extract_key(&table->schema, key, &lineup->scratch);
  LS_TRY(buffer_status(&lineup->scratch));
  LS_TRY(reader_find(&lineup->row, table_row_key_library(table), buffer_bytes(&lineup->scratch)));
  if (!lineup->row.at_row) return SQLITE_OK;
  LS_TRY(row_follow_link(&table->schema, &lineup->row, &lineup->scratch));
  const Bytes found = buffer_bytes(&lineup->scratch);
  const Bytes list = list_of_key(&table->schema, key);
  if (bytes_compare(bytes_first(found, list.size), list) != 0) return SQLITE_OK;
  return reader_find(&lineup->at, library, found);
}

/* Passes over any row that has gone since it was gathered. */
int lineup_next(Lineup *lineup) {
  const Stream *stream = lineup->stream;
  reader_leave_row(&lineup->at);
  while (!lineup->at.at_row) {
    if (lineup->served < lineup->roster.count) {
      const SortRow *entry = roster_entry(&lineup->roster, lineup->served++);
      LS_TRY(find_gathered(lineup, sort_row_payload(entry)));
    } else if (stream->at->at_row || lineup->cutoff.size) {
      LS_TRY(gather_batch(lineup));
    } else {
      break;
    }
  }
  return SQLITE_OK;
}
