#include "view/triggers.h"

#include "view/expression.h"

enum { FORMULA_DEPTH = 4 }; /* how far to follow generated columns that name others */

/* The triggers that a source needs. */
typedef struct TriggerSet {
  Job *job;
  const View *view;
  const Source *source;
  const char *insert; /* how each note starts */
  Texts roles;
  Texts bodies;
  uint32_t for_indexes; /* the first of those that serve a unique index */
} TriggerSet;

static const char *quoted_names(Job *job, const Texts *names, const char *prefix) {
  return texts_join(job, names, job_text(job, "%s\"%%w\"", prefix), ", ");
}

static Texts key_names(const TriggerSet *set) {
  Texts names = {0};
  for (uint32_t i = 0; i < set->source->key.count; i++) {
    texts_add(set->job, &names, set->source->key.terms[i].column->name);
  }
  return names;
}

static const char *start_of_note(Job *job, const View *view) {
  const Schema *schema = &view->table->schema;
  const Index *key = schema_row_key(schema);
  Texts names = {0};
  texts_add(job, &names, schema_sql_name(schema, schema->position));
  for (uint32_t i = 0; i < key->count; i++) {
    texts_add(job, &names, schema->columns[key->terms[i].column].name);
  }
  return job_text(job, "INSERT INTO \"%w\"(%s)", view_name(view), quoted_names(job, &names, ""));
}

static const char *new_term(const TriggerSet *set, const char *expression, const char *where,
                            int depth);

/*
 * What a BEFORE trigger's row will hold in a column. That is not always new.x: REPLACE puts a
 * DEFAULT for a NULL only afterwards, and then generates the other columns again.
 */
static const char *new_value(const TriggerSet *set, const SourceColumn *column, int depth) {
  Job *job = set->job;
  const char *value = job_text(job, "new.\"%w\"", column->name);
  if (column->formula && depth < FORMULA_DEPTH) {
    const char *formula = expression_plain(job, set->source, column->formula);
    return job_text(job, "+%s", new_term(set, formula, "", depth + 1));
  }
  if (!column->fallback) return value;
  return job_text(job, "coalesce(%s, %s)", value,
                  expression_plain(job, &(Source){0}, column->fallback));
}

/* The value of an expression for that row, or NULL if it fails `where`. */
static const char *new_term(const TriggerSet *set, const char *expression, const char *where,
                            int depth) {
  Job *job = set->job;
  Texts inputs = {0};
  expression_add_inputs(job, set->source, expression, &inputs);
  expression_add_inputs(job, set->source, where, &inputs);
  const bool compares = expression_compares(expression) || expression_compares(where);
  Texts values = {0};
  for (uint32_t i = 0; i < inputs.count; i++) {
    const SourceColumn *column = source_column_named(set->source, inputs.items[i]);
    const char *value = new_value(set, column, depth);
    if (compares) { /* new.x has no affinity, but a compound subquery has that of its last arm */
      value = job_text(job, "(SELECT %s UNION ALL SELECT \"%w\" FROM \"%w\" WHERE 0)", value,
                       column->name, set->view->annex.definition.source);
    }
    texts_add(job, &values,
              job_text(job, "%s COLLATE \"%w\" AS \"%w\"", value, column->collation, column->name));
  }
  return job_text(job, "(SELECT %s FROM (SELECT %s)%s%s)", expression,
                  values.count ? texts_join(job, &values, "%s", ", ") : "1",
                  where[0] ? " WHERE " : "", where);
}

static const char *new_key(const TriggerSet *set) {
  Texts values = {0};
  for (uint32_t i = 0; i < set->source->key.count; i++) {
    texts_add(set->job, &values, new_value(set, set->source->key.terms[i].column, 0));
  }
  return texts_join(set->job, &values, "%s", ", ");
}

static bool names_rowid_key(const Source *source, const Texts *names) {
  return source->key_is_rowid && texts_have(names, source->key.terms->column->name);
}

/* The event of an UPDATE that may change one of these columns. */
static const char *update_of(const TriggerSet *set, const char *time, const Texts *names) {
  const Source *source = set->source;
  Texts all = {0};
  for (uint32_t i = 0; i < names->count; i++) texts_add_once(set->job, &all, names->items[i]);
  for (uint32_t i = 0; i < all.count; i++) { /* which grows by what generated columns name */
    const SourceColumn *column = source_column_named(source, all.items[i]);
    if (column && column->formula) expression_add_inputs(set->job, source, column->formula, &all);
  }
  const bool rowid = names_rowid_key(source, &all);
  for (uint32_t i = 0; rowid && i < source->rowid_names.count; i++) {
    texts_add_once(set->job, &all, source->rowid_names.items[i]);
  }
  return job_text(set->job, "%s UPDATE OF %s", time, quoted_names(set->job, &all, ""));
}

static void add_trigger(TriggerSet *set, const char *role, const char *event, const char *step) {
  texts_add(set->job, &set->roles, role);
  texts_add(set->job, &set->bodies,
            job_text(set->job, "%s ON \"%w\" BEGIN %s; END", event,
                     set->view->annex.definition.source, step));
}

static void add_note(TriggerSet *set, const char *role, const char *event, const char *word,
                     const char *key) {
  add_trigger(set, role, event, job_text(set->job, "%s VALUES (%Q, %s)", set->insert, word, key));
}

/* Whether an UPDATE that leaves the key alone may still have to be refused. */
static bool may_refuse_update(const TriggerSet *set) {
  bool nullable = false;
  for (uint32_t i = 0; i < set->source->key.count && !set->source->key_is_rowid; i++) {
    nullable |= !set->source->key.terms[i].column->not_null;
  }
  return set->view->may_fail || (nullable && set->view->annex.definition.where[0]);
}

static void add_row_triggers(TriggerSet *set) {
  Job *job = set->job;
  const Definition *definition = &set->view->annex.definition;
  const Texts key = key_names(set);
  const char *old_key = quoted_names(job, &key, "old.");
  const char *final_key = quoted_names(job, &key, "new.");
  add_note(set, "insert", "BEFORE INSERT", NOTE_BEFORE_INSERT, new_key(set));
  add_note(set, "inserted", "AFTER INSERT", NOTE_AFTER_INSERT, final_key);
  add_note(set, "delete", "BEFORE DELETE", NOTE_BEFORE, old_key);
  add_note(set, "update", update_of(set, "BEFORE", &definition->inputs), NOTE_BEFORE, old_key);
  add_note(set, "rekey", update_of(set, "BEFORE", &key), NOTE_BEFORE, new_key(set));
  add_note(set, "updated",
           update_of(set, "AFTER", may_refuse_update(set) ? &definition->inputs : &key), NOTE_AFTER,
           final_key);
  /* This never fires. It makes DROP COLUMN fail, which pays no heed to UPDATE OF. */
  add_trigger(set, "columns", "BEFORE UPDATE OF \"librarysort: no column\"",
              job_text(job, "SELECT %s FROM \"%w\" AS used",
                       quoted_names(job, &definition->inputs, "used."), definition->source));
}

/* REPLACE deletes the rows that meet `condition`, and may fire no trigger for them. */
static void add_victims(TriggerSet *set, const char *condition, const Texts *inputs) {
  Job *job = set->job;
  const Texts key = key_names(set);
  const char *step =
      job_text(job, "%s SELECT %Q, %s FROM \"%w\" AS victim WHERE %s", set->insert, NOTE_BEFORE,
               quoted_names(job, &key, ""), set->view->annex.definition.source, condition);
  const unsigned tag = (unsigned)(sql_hash(step) >> 32);
  const char *role = job_text(job, "insert%08x", tag);
  if (texts_have(&set->roles, role)) return; /* two indexes alike */
  add_trigger(set, role, "BEFORE INSERT", step);
  if (inputs->count == 0) return;
  add_trigger(set, job_text(job, "update%08x", tag), update_of(set, "BEFORE", inputs), step);
}

static void add_unique(TriggerSet *set, const Unique *unique) {
  Job *job = set->job;
  const char *where = expression_plain(job, set->source, unique->where);
  Texts inputs = {0};
  expression_add_inputs(job, set->source, where, &inputs);
  /* The condition only spares a row the expression's errors, and may need an unknown rowid. */
  const char *guard = names_rowid_key(set->source, &inputs) ? "" : where;
  Texts conditions = {0};
  for (const UniqueTerm *term = unique->terms; term < unique->terms + unique->count; term++) {
    const char *own = term->column ? job_text(job, "\"%w\"", term->column->name)
                                   : expression_plain(job, set->source, term->expression);
    const char *given =
        term->column ? new_value(set, term->column, 0) : new_term(set, own, guard, 0);
    /* On the left, this collation overrides any that the expression has inside. */
    texts_add(job, &conditions,
              job_text(job, "%s COLLATE \"%w\" = (%s)", given, term->collation, own));
    expression_add_inputs(job, set->source, own, &inputs);
  }
  if (where[0]) texts_add(job, &conditions, job_text(job, "(%s)", where));
  add_victims(set, texts_join(job, &conditions, "%s", " AND "), &inputs);
}

static TriggerSet needed_triggers(Job *job, const View *view, const Source *source) {
  TriggerSet set = {job, view, source, start_of_note(job, view), .for_indexes = 0};
  if (!job_is_sound(job)) return set;
  add_row_triggers(&set);
  if (!source->key_is_rowid && source->rowid_names.count > 0) {
    const char *rowid = source->rowid_names.items[0];
    add_victims(&set, job_text(job, "%s = new.%s", rowid, rowid), &source->rowid_names);
  }
  set.for_indexes = set.roles.count;
  for (uint32_t i = 0; i < source->other_count; i++) add_unique(&set, &source->others[i]);
  return set;
}

static void create_trigger(Job *job, const char *view, const char *role, const char *body) {
  job_run(job, job_prepare(job, job_text(job, "CREATE TRIGGER \"%w\".\"%w\" %s", job->schema,
                                         catalog_trigger_name(job, view, role), body)));
}

void triggers_create(Job *job, const View *view, const Source *source) {
  const TriggerSet set = needed_triggers(job, view, source);
  for (uint32_t i = 0; i < set.roles.count && job_is_sound(job); i++) {
    create_trigger(job, view_name(view), set.roles.items[i], set.bodies.items[i]);
  }
}

uint32_t triggers_check(Job *job, const View *view, const Source *source) {
  const TriggerSet set = needed_triggers(job, view, source);
  const Listing *found = &source->catalog.triggers;
  for (uint32_t i = 0; i < set.roles.count && job_is_sound(job); i++) {
    const char *name = catalog_trigger_name(job, view_name(view), set.roles.items[i]);
    const uint32_t at = texts_find(&found->names, name);
    if (at == found->names.count) {
      job_fail(job, SQLITE_ERROR,
               i < set.for_indexes ? "its triggers on %s are missing"
                                   : "%s has a unique index that its triggers do not allow for",
               source->catalog.name);
    } else if (sql_hash(catalog_trigger_body(found->sql.items[at])) !=
               sql_hash(set.bodies.items[i])) {
      job_fail(job, SQLITE_ERROR, "its triggers do not fit %s as it is now", source->catalog.name);
    }
  }
  return set.roles.count;
}

void triggers_drop(Job *job, const Catalog *catalog) {
  for (uint32_t i = 0; i < catalog->triggers.names.count; i++) {
    job_run(job, job_prepare(job, job_text(job, "DROP TRIGGER IF EXISTS \"%w\".\"%w\"", job->schema,
                                           catalog->triggers.names.items[i])));
  }
}

void triggers_rename(Job *job, const Catalog *catalog, const char *name) {
  triggers_drop(job, catalog);
  for (uint32_t i = 0; i < catalog->triggers.names.count && job_is_sound(job); i++) {
    const char *body = catalog_trigger_body(catalog->triggers.sql.items[i]);
    const Token view = token_after(phrase_find(body, "INTO"));
    if (view.kind != TOKEN_END) {
      body =
          job_text(job, "%.*s\"%w\"%s", (int)(view.text - body), body, name, view.text + view.size);
    }
    create_trigger(job, name, strrchr(catalog->triggers.names.items[i], '_') + 1, body);
  }
}
