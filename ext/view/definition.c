#include "view/definition.h"

#include "value/value.h"

enum { ANNEX_VERSION = 1, ANNEX_HEADER = 17 };

const char *definition_key(Job *job, const Source *source) {
  Texts terms = {0};
  if (source->key_is_rowid) texts_add(job, &terms, "rowid");
  for (uint32_t i = 0; i < source->key.count; i++) {
    const UniqueTerm *term = &source->key.terms[i];
    texts_add(job, &terms, job_text(job, "\"%w\" %s", term->column->name, term->collation));
  }
  return texts_join(job, &terms, "%s", ", ");
}

const char *definition_affinity(const char *type) {
  static const char names[][8] = {[AFFINITY_NONE] = "BLOB",
                                  [AFFINITY_TEXT] = "TEXT",
                                  [AFFINITY_NUMERIC] = "NUMERIC",
                                  [AFFINITY_REAL] = "REAL"};
  return names[affinity_of_type(type)];
}

const char *definition_traits(Job *job, const SourceColumn *column) {
  return job_text(job, "%s COLLATE %s", definition_affinity(column->type), column->collation);
}

void definition_check_source(Job *job, const Definition *definition, const Source *source) {
  for (uint32_t i = 0; i < definition->inputs.count && job_is_sound(job); i++) {
    const char *name = definition->inputs.items[i];
    const SourceColumn *column = source_column_named(source, name);
    if (!column) {
      job_fail(job, SQLITE_ERROR, "%s.%s is gone", definition->source, name);
    } else if (sqlite3_stricmp(definition_traits(job, column), definition->traits.items[i]) != 0) {
      job_fail(job, SQLITE_ERROR, "%s.%s has another affinity or collation", definition->source,
               name);
    }
  }
  if (job_is_sound(job) && sqlite3_stricmp(definition_key(job, source), definition->key) != 0) {
    job_fail(job, SQLITE_ERROR, "%s has another primary key", definition->source);
  }
}

static void annex_put_text(Buffer *bytes, const char *text) {
  buffer_put(bytes, (Bytes){(const uint8_t *)text, strlen(text) + 1});
}

static void annex_put_list(Buffer *bytes, const Texts *texts) {
  buffer_put_varint(bytes, texts->count);
  for (uint32_t i = 0; i < texts->count; i++) annex_put_text(bytes, texts->items[i]);
}

int annex_encode(const Annex *annex, Buffer *bytes) {
  const Definition *definition = &annex->definition;
  uint8_t header[ANNEX_HEADER] = {ANNEX_VERSION};
  store_u64(header + 1, annex->declaration);
  store_u64(header + 9, annex->fingerprint);
  buffer_put(bytes, (Bytes){header, sizeof header});
  annex_put_text(bytes, annex->lapse);
  annex_put_text(bytes, definition->source);
  annex_put_text(bytes, definition->key);
  annex_put_text(bytes, definition->where);
  annex_put_list(bytes, &definition->arguments);
  annex_put_list(bytes, &definition->expressions);
  annex_put_list(bytes, &definition->inputs);
  annex_put_list(bytes, &definition->traits);
  return buffer_status(bytes);
}

static const char *annex_take_text(Job *job, Input *input) {
  const uint8_t *end = input->rest.size ? memchr(input->rest.data, 0, input->rest.size) : NULL;
  if (!end) input->failed = true;
  if (!end) return "";
  return job_text(job, "%s", input_bytes(input, (size_t)(end - input->rest.data) + 1).data);
}

static Texts annex_take_list(Job *job, Input *input) {
  Texts texts = {0};
  for (uint64_t count = input_varint(input, input->rest.size); count > 0; count--) {
    texts_add(job, &texts, annex_take_text(job, input));
  }
  return texts;
}

Annex annex_decode(Job *job, Bytes bytes) {
  Input input = {.rest = bytes};
  const Bytes header = input_bytes(&input, ANNEX_HEADER);
  Annex annex = {bytes_word(header, 1), bytes_word(header, 9), .lapse = ""};
  Definition *definition = &annex.definition;
  annex.lapse = annex_take_text(job, &input);
  definition->source = annex_take_text(job, &input);
  definition->key = annex_take_text(job, &input);
  definition->where = annex_take_text(job, &input);
  definition->arguments = annex_take_list(job, &input);
  definition->expressions = annex_take_list(job, &input);
  definition->inputs = annex_take_list(job, &input);
  definition->traits = annex_take_list(job, &input);
  if (header.size > 0 && header.data[0] > ANNEX_VERSION) {
    job_fail(job, SQLITE_ERROR, "it was made by a newer version; upgrade librarysort");
  } else if (input.failed || input.rest.size > 0 ||
             definition->inputs.count != definition->traits.count) {
    job_fail(job, SQLITE_CORRUPT_VTAB, ANNEX_DAMAGED);
  }
  return annex;
}
