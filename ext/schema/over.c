#include "schema/over.h"

/* More rows than any table has, and far from overflowing when added to a position. */
#define ROWS_BEYOND_ALL (INT64_C(1) << 61)
#define ROWS_IN_SUMS (ROWS_BEYOND_ALL / 2)

enum { DEEPEST = 20 }; /* parentheses in a count */

/* In the order that a frame's start and end must keep. */
typedef enum EdgeWords {
  UNBOUNDED_PRECEDING,
  SOME_PRECEDING,
  CURRENT_ROW,
  SOME_FOLLOWING,
  UNBOUNDED_FOLLOWING
} EdgeWords;

bool over_is_in(const char *argument) {
  for (Token token = token_first(argument); token.kind != TOKEN_END; token = token_after(token)) {
    if (token_is(token, ")") && token_is(token_after(token), "OVER")) return true;
  }
  return false;
}

/* A number past ROWS_BEYOND_ALL comes out as about that. */
static int parse_whole_number(Parser *parser, int64_t *number) {
  const Token token = parser->token;
  const bool hex = token.size > 2 && sqlite3_strnicmp(token.text, "0x", 2) == 0;
  const int64_t base = hex ? 16 : 10;
  bool whole = token.kind == TOKEN_NUMBER;
  *number = 0;
  for (int i = hex ? 2 : 0; whole && i < token.size; i++) {
    static const char digits[] = "0123456789abcdef";
    const char *digit = memchr(digits, ascii_lower((uint8_t)token.text[i]), (size_t)base);
    whole = digit != NULL;
    if (whole) *number = LS_MIN(*number, ROWS_BEYOND_ALL / base) * base + (digit - digits);
  }
  if (!whole) return parser_reject_token(parser, "a whole number");
  parser_advance(parser);
  return SQLITE_OK;
}

static int reject_count(Parser *parser) {
  return parser_reject(parser, "a count is negative, undefined or too large, in \"%s\"",
                       parser->argument);
}

static int parse_sum(Parser *parser, int depth, int64_t *sum);

static int parse_factor(Parser *parser, int depth, int64_t *factor) {
  if (depth == DEEPEST || !parser_accept(parser, "(")) return parse_whole_number(parser, factor);
  LS_TRY(parse_sum(parser, depth + 1, factor));
  return parser_expect(parser, ")");
}

static int parse_product(Parser *parser, int depth, int64_t *product) {
  LS_TRY(parse_factor(parser, depth, product));
  while (token_is_among(parser->token, "* /")) {
    const bool divides = token_is(parser->token, "/");
    int64_t factor = 0;
    parser_advance(parser);
    LS_TRY(parse_factor(parser, depth, &factor));
    if (divides && factor == 0) return reject_count(parser);
    if (factor > 0 && *product > ROWS_IN_SUMS / (divides ? 1 : factor)) return reject_count(parser);
    *product = divides ? *product / factor : *product * factor;
  }
  return SQLITE_OK;
}

/* Arithmetic on whole numbers, within `depth` parentheses. */
static int parse_sum(Parser *parser, int depth, int64_t *sum) {
  parser_accept(parser, "+");
  LS_TRY(parse_product(parser, depth, sum));
  while (token_is_among(parser->token, "+ -")) {
    const int64_t sign = token_is(parser->token, "+") ? 1 : -1;
    int64_t term = 0;
    parser_advance(parser);
    LS_TRY(parse_product(parser, depth, &term));
    if (LS_MAX(term, LS_MAX(*sum, -*sum)) > ROWS_IN_SUMS) return reject_count(parser);
    *sum += sign * term;
  }
  return *sum < 0 ? reject_count(parser) : SQLITE_OK;
}

static int parse_window_column(Parser *parser, Term *term) {
  const Schema *schema = parser->schema;
  if (parser_sees_expression(parser)) {
    return parser_reject(
        parser,
        "a window takes only columns, not the expression in \"%s\"; store its value in a column",
        parser->argument);
  }
  LS_TRY(parse_term_column(parser, schema->rowid != NO_COLUMN, term));
  if (term->column == NO_COLUMN) term->column = schema->rowid;
  return SQLITE_OK;
}

static int parse_window_term(Parser *parser, Term *term) {
  LS_TRY(parse_window_column(parser, term));
  LS_TRY(parse_term_order(parser, &term->order));
  if (term->column == parser->schema->rowid) term->order.collation = COLLATION_BINARY;
  return SQLITE_OK;
}

/* Which of the order's terms this is; or how many there are. */
static uint32_t order_level(const Index *order, const Term *term) {
  uint32_t level = 0;
  while (level < order->count && !terms_match(&order->terms[level], term)) level++;
  return level;
}

static int reject_terms(Parser *parser) {
  const Schema *schema = parser->schema;
  const Index *order = &schema->indexes[ORDER_LIBRARY];
  sqlite3_str *text = sqlite3_str_new(NULL);
  for (const Term *term = order->terms; term < order->terms + order->count; term++) {
    const Column *column = &schema->columns[term->column];
    sqlite3_str_appendf(text, "%s%s", term == order->terms ? "" : ", ", column->name);
    if (term->order.collation != column->collation) {
      sqlite3_str_appendf(text, " COLLATE %s", collation_name(term->order.collation));
    }
    if (term->order.descending) sqlite3_str_appendall(text, " DESC");
  }
  if (sqlite3_str_errcode(text) != SQLITE_OK) {
    sqlite3_free(sqlite3_str_finish(text));
    return SQLITE_NOMEM;
  }
  const int status = parser_reject(parser,
                                   "\"%s\" does not follow the table's order (%s); PARTITION BY "
                                   "its first terms, and ORDER BY the next",
                                   parser->argument, sqlite3_str_value(text));
  sqlite3_free(sqlite3_str_finish(text));
  return status;
}

/* Sets how many of the order's first terms the partition names. It may name them in any order. */
static int read_partition(Parser *parser, bool *named, uint32_t *count) {
  const Index *order = &parser->schema->indexes[ORDER_LIBRARY];
  uint32_t furthest = 0;
  do {
    Term term = {0};
    LS_TRY(parse_window_term(parser, &term));
    const uint32_t level = order_level(order, &term);
    named[level] = true;
    furthest = LS_MAX(furthest, level);
  } while (parser_accept(parser, ","));
  while (*count < order->count && named[*count]) ++*count;
  return furthest < *count || *count == order->count ? SQLITE_OK : reject_terms(parser);
}

static int parse_partition(Parser *parser, WindowColumn *window) {
  if (!parser_accept_pair(parser, "PARTITION", "BY")) return SQLITE_OK;
  bool *named = ls_zeroed((parser->schema->indexes[ORDER_LIBRARY].count + 1) * sizeof *named);
  const int status = named ? read_partition(parser, named, &window->partition) : SQLITE_NOMEM;
  ls_free(named);
  return status;
}

static int parse_peers(Parser *parser, WindowColumn *window) {
  const Index *order = &parser->schema->indexes[ORDER_LIBRARY];
  window->peers = window->partition;
  if (!parser_accept_pair(parser, "ORDER", "BY")) return SQLITE_OK;
  do {
    Term term = {0};
    LS_TRY(parse_window_term(parser, &term));
    const uint32_t level = order_level(order, &term);
    if (level < window->peers || window->peers == order->count) continue; /* it decides nothing */
    if (level > window->peers || term.order.descending != order->terms[level].order.descending) {
      return reject_terms(parser);
    }
    window->peers++;
  } while (parser_accept(parser, ","));
  return SQLITE_OK;
}

static int parse_edge(Parser *parser, bool by_rows, Edge *edge, EdgeWords *words) {
  if (parser_accept_pair(parser, "CURRENT", "ROW")) {
    *edge = (Edge){by_rows ? EDGE_ROWS : EDGE_PEERS, 0};
    *words = CURRENT_ROW;
    return SQLITE_OK;
  }
  const bool unbounded = parser_accept(parser, "UNBOUNDED");
  if (!unbounded && !by_rows) {
    return parser_reject(parser,
                         "RANGE takes only UNBOUNDED and CURRENT ROW, in \"%s\"; use ROWS, or "
                         "librarysort_sum between two values",
                         parser->argument);
  }
  *edge = (Edge){unbounded ? EDGE_PARTITION : EDGE_ROWS, 0};
  if (!unbounded) LS_TRY(parse_sum(parser, 0, &edge->rows));
  if (parser_accept(parser, "FOLLOWING")) {
    *words = unbounded ? UNBOUNDED_FOLLOWING : SOME_FOLLOWING;
    return SQLITE_OK;
  }
  edge->rows = -edge->rows;
  *words = unbounded ? UNBOUNDED_PRECEDING : SOME_PRECEDING;
  if (parser_accept(parser, "PRECEDING")) return SQLITE_OK;
  return parser_reject_token(parser, "PRECEDING or FOLLOWING");
}

static int parse_edges(Parser *parser, bool by_rows, WindowColumn *window) {
  const bool between = parser_accept(parser, "BETWEEN");
  EdgeWords start = UNBOUNDED_PRECEDING;
  EdgeWords end = CURRENT_ROW;
  if (by_rows) window->end.kind = EDGE_ROWS;
  LS_TRY(parse_edge(parser, by_rows, &window->start, &start));
  if (between) {
    LS_TRY(parser_expect(parser, "AND"));
    LS_TRY(parse_edge(parser, by_rows, &window->end, &end));
  }
  if (start <= end && start != UNBOUNDED_FOLLOWING && end != UNBOUNDED_PRECEDING) return SQLITE_OK;
  return parser_reject(
      parser,
      "the frame ends before it starts, in \"%s\"; write BETWEEN its first row AND its last",
      parser->argument);
}

static int parse_frame(Parser *parser, WindowColumn *window) {
  window->start.kind = EDGE_PARTITION;
  window->end.kind = EDGE_PEERS;
  if (token_is(parser->token, "GROUPS")) {
    return parser_reject(parser, "GROUPS frames are not supported; use ROWS or RANGE");
  }
  const bool by_rows = parser_accept(parser, "ROWS");
  if (!by_rows && !parser_accept(parser, "RANGE")) return SQLITE_OK;
  LS_TRY(parse_edges(parser, by_rows, window));
  if (!parser_accept(parser, "EXCLUDE") || parser_accept_pair(parser, "NO", "OTHERS"))
    return SQLITE_OK;
  return parser_reject(parser, "EXCLUDE is not supported; subtract the excluded rows in the query");
}

static int parse_over(Parser *parser, WindowColumn *window) {
  if (token_is(parser->token, "FILTER")) {
    return parser_reject(parser, "FILTER is not supported; store a column that is NULL in the rows "
                                 "to leave out, and count or sum that");
  }
  LS_TRY(parser_expect(parser, "OVER"));
  if (!parser_accept(parser, "(")) {
    return parser_reject(
        parser, "a named window is not supported; write it out, in parentheses after OVER");
  }
  LS_TRY(parse_partition(parser, window));
  LS_TRY(parse_peers(parser, window));
  LS_TRY(parse_frame(parser, window));
  if (parser_accept(parser, ")")) return SQLITE_OK;
  return parser_reject_token(parser, "PARTITION BY, ORDER BY, a frame or ), in that order");
}

/* Shares a measure where it can. A column's addends also show where it is not NULL. */
static int use_measure(Parser *parser, Measure wanted, WindowColumn *window) {
  Schema *schema = parser->schema;
  for (window->measure = 0; window->measure < schema->shape.measures; window->measure++) {
    Measure *measure = &schema->measures[window->measure];
    if (measure->subject != wanted.subject) continue;
    if ((measure->kind == MEASURE_GROUP) != (wanted.kind == MEASURE_GROUP)) continue;
    if (wanted.kind == MEASURE_ADDEND) measure->kind = MEASURE_ADDEND;
    return SQLITE_OK;
  }
  if (schema->shape.measures == MEASURES_MAX) {
    return parser_reject(
        parser,
        "window columns can total at most %d columns and dense ranks; compute %s in the query",
        MEASURES_MAX, window->name);
  }
  schema->measures[schema->shape.measures++] = wanted;
  return SQLITE_OK;
}

static int parse_aggregated(Parser *parser, WindowColumn *window) {
  const Schema *schema = parser->schema;
  const bool counts = window->function == WINDOW_COUNT;
  if (counts && (parser_accept(parser, "*") || token_is(parser->token, ")"))) return SQLITE_OK;
  if (token_is(parser->token, "DISTINCT")) {
    return parser_reject(parser, "DISTINCT is not supported in a window; dense_rank() counts the "
                                 "distinct values of the order");
  }
  if (token_is(parser->token, ")")) return parser_reject_token(parser, "a column's name");
  parser_accept(parser, "ALL");
  Term term = {0};
  LS_TRY(parse_window_column(parser, &term));
  const Column *column = &schema->columns[term.column];
  if (term.column == schema->manual) {
    return parser_reject(
        parser, "%s is MANUAL, so it is not stored; use count(*), or another column", column->name);
  }
  if (counts && column->not_null) return SQLITE_OK;
  return use_measure(parser, (Measure){counts ? MEASURE_PRESENCE : MEASURE_ADDEND, term.column},
                     window);
}

static int parse_tiles(Parser *parser, WindowColumn *window) {
  int64_t tiles = 0;
  LS_TRY(parse_sum(parser, 0, &tiles));
  window->tiles = (uint64_t)tiles;
  return tiles ? SQLITE_OK : parser_reject(parser, "argument of ntile must be a positive integer");
}

static int parse_call(Parser *parser, WindowColumn *window) {
  static const char names[][13] = {"row_number", "rank",  "dense_rank", "percent_rank", "cume_dist",
                                   "ntile",      "count", "sum",        "avg"};
  _Static_assert(LS_COUNT(names) == WINDOW_AVG + 1, "one for each WindowFunction, in order");
  const Token name = parser->token;
  if (!token_is(token_after(name), "("))
    return parser_reject_token(parser, "a window function alone");
  while (!parser_accept(parser, names[window->function])) {
    if (window->function++ < WINDOW_AVG) continue;
    return parser_reject(
        parser,
        "%.*s() cannot be a window column; call it in the query, or use row_number, rank, "
        "dense_rank, percent_rank, cume_dist, ntile, count, sum or avg",
        name.size, name.text);
  }
  parser_advance(parser);
  if (window->function == WINDOW_NTILE) LS_TRY(parse_tiles(parser, window));
  if (window->function >= WINDOW_COUNT) LS_TRY(parse_aggregated(parser, window));
  return parser_expect(parser, ")");
}

static int reject_trimmings(Parser *parser, const WindowColumn *window) {
  return parser_reject(parser,
                       "a window column is one function, with no type or constraint; write %s AS "
                       "(function(...) OVER (...))",
                       window->name);
}

int over_parse(Parser *parser, WindowColumn *window) {
  window->measure = NO_MEASURE;
  parser_advance(parser);
  parser_accept_pair(parser, "GENERATED", "ALWAYS");
  if (!parser_accept_pair(parser, "AS", "(")) return reject_trimmings(parser, window);
  LS_TRY(parse_call(parser, window));
  LS_TRY(parse_over(parser, window));
  if (!parser_accept(parser, ")")) return reject_trimmings(parser, window);
  parser_accept(parser, "VIRTUAL");
  if (parser->token.kind != TOKEN_END) return reject_trimmings(parser, window);
  const uint32_t terms = parser->schema->indexes[ORDER_LIBRARY].count;
  if (window->function == WINDOW_ROW_NUMBER) window->peers = terms;
  if (window->function != WINDOW_DENSE_RANK) return SQLITE_OK;
  /* Where no two rows are peers, or all are, the plain rank is dense already. */
  if (window->peers == window->partition || window->peers == terms) {
    window->function = WINDOW_RANK;
    return SQLITE_OK;
  }
  return use_measure(parser, (Measure){MEASURE_GROUP, window->peers}, window);
}
