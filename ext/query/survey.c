#include "query/survey.h"

enum { TRAIL_BYTES = 1 << 20 };

void survey_reset(Survey *survey) {
  survey->scanner = survey->unsearched = NULL;
  survey->rows = survey->followed = survey->echoed = 0;
  survey->positions = survey->keys = (Fetches){0};
  survey->marked = survey->plain = survey->keeps_place = false;
  survey->several = survey->disordered = false;
  buffer_recycle(&survey->rank);
  buffer_recycle(&survey->scratch);
  buffer_recycle(&survey->trail);
  buffer_recycle(&survey->echoes);
}

void survey_free(Survey *survey) {
  buffer_free(&survey->rank);
  buffer_free(&survey->scratch);
  buffer_free(&survey->trail);
  buffer_free(&survey->echoes);
}

void survey_search(Survey *survey, const void *cursor, bool updates) {
  survey->unsearched = NULL;
  if (!updates) return;
  if (!survey->scanner) survey_reset(survey);
  survey_step(survey, cursor);
}

/* For each term of an OR, SQLite may open a new cursor, and then close the old one. */
void survey_close(Survey *survey, const void *cursor) {
  if (survey->scanner == cursor) survey->scanner = survey->unsearched;
  survey->unsearched = NULL;
}

static int count_row(Survey *survey, Sighting row) {
  buffer_clear(&survey->scratch);
  row_rank(row.schema, row.library, row.key, &survey->scratch);
  const Buffer rank = survey->scratch;
  survey->scratch = survey->rank;
  survey->rank = rank;
  LS_TRY(buffer_status(&rank));
  if (survey->rows++ > 0) {
    const int order = bytes_compare(buffer_bytes(&rank), buffer_bytes(&survey->scratch));
    survey->several |= order != 0;
    survey->disordered |= order <= 0;
  }
  if (survey->trail.size < TRAIL_BYTES) buffer_put(&survey->trail, buffer_bytes(&rank));
  return buffer_status(&survey->trail);
}

static void restart_count(Survey *survey) {
  survey->rows = 0;
  buffer_clear(&survey->trail);
}

static int count_position(Survey *survey, Sighting row) {
  if (survey->keys.here == 0) {
    survey->positions.here++;
    return SQLITE_OK;
  }
  if (!fetches_add(&survey->positions)) return SQLITE_OK;
  if (survey->positions.rows == 1) restart_count(survey);
  return count_row(survey, row);
}

int survey_marked(Survey *survey, Sighting row, uint32_t column) {
  if (!survey->marked) {
    survey->marked = true;
    survey->plain = survey->keys.here == 0 || !host_is_at_least(HOST_MARKS_UPDATE_FROM);
    survey->tally = column;
    restart_count(survey);
  }
  survey->keeps_place |= column == row.schema->manual;
  return column == survey->tally ? count_row(survey, row) : SQLITE_OK;
}

/* No echo is a prefix of another. */
static void put_echo(Buffer *echo, Sighting row, uint32_t column, const Value *value) {
  buffer_clear(echo);
  buffer_put_varint(echo, column);
  record_put(echo, value);
  row_rank(row.schema, row.library, row.key, echo);
}

int survey_unmarked(Survey *survey, Sighting row, uint32_t column, const Value *value) {
  const Schema *schema = row.schema;
  const Role role = schema->sql_columns[column].role;
  const bool is_sole_key = schema->rowid == NO_COLUMN && !schema_hides_key(schema) &&
                           column == schema_row_key(schema)->terms->column;
  if (role == ROLE_KEY || is_sole_key) survey_key(survey);
  if (survey->marked || role == ROLE_STORED || role == ROLE_KEY) return SQLITE_OK;
  if (role == ROLE_POSITION) LS_TRY(count_position(survey, row));
  if (survey->keys.here == 0) return SQLITE_OK;
  put_echo(&survey->scratch, row, column, value);
  LS_TRY(buffer_status(&survey->scratch));
  buffer_put_varint(&survey->echoes, survey->scratch.size);
  buffer_put(&survey->echoes, buffer_bytes(&survey->scratch));
  return buffer_status(&survey->echoes);
}

void survey_follow(Survey *survey, Bytes rank) {
  const size_t size = LS_MIN(rank.size, survey->trail.size - survey->followed);
  if (size == 0) return;
  survey->disordered |= memcmp(survey->trail.data + survey->followed, rank.data, size) != 0;
  survey->followed += size;
}

int survey_gave(Survey *survey, Sighting row, uint32_t column, const Value *value, bool *gave) {
  *gave = false;
  if (survey->echoed == survey->echoes.size) return SQLITE_OK;
  put_echo(&survey->scratch, row, column, value);
  LS_TRY(buffer_status(&survey->scratch));
  Input echoes = {.rest = bytes_after(buffer_bytes(&survey->echoes), survey->echoed)};
  while (echoes.rest.size > 0 && !*gave) {
    const Bytes echo = input_bytes(&echoes, (size_t)input_varint(&echoes, SIZE_MAX));
    *gave = bytes_compare(echo, buffer_bytes(&survey->scratch)) == 0;
  }
  survey->echoed = survey->echoes.size - echoes.rest.size;
  return SQLITE_OK;
}
