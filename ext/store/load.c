#include "store/load.h"

#include "array/follow.h"
#include "array/pieces.h"
#include "store/discard.h"
#include "store/format1.h"
#include "store/readers.h"

/* A decoder's status, with words for the damage. */
static int described(Store *store, int status, const char *problem) {
  return status == LS_CORRUPT ? shadow_damaged(&store->shadow, problem) : status;
}

int load_check_sharing(Store *store) {
  unsigned version = store->watch.data_version;
  if (store->writers == 0) shadow_data_version(&store->shadow, &version);
  const bool is_overtaken =
      version != store->watch.data_version && host_shares_cache(store->shadow.db);
  return is_overtaken ? SQLITE_LOCKED_SHAREDCACHE : SQLITE_OK;
}

/* Reads a blob into shadow.blob, and points `stored` at it. */
static int read_piece(Store *store, Address address, Bytes *stored) {
  LS_TRY(load_check_sharing(store));
  const int status = shadow_read(&store->shadow, address, &store->shadow.blob);
  *stored = buffer_bytes(&store->shadow.blob);
  return status;
}

static int read_old_directory(Library *library, int64_t id, uint32_t index, Directory **made) {
  Store *store = library->owner;
  Bytes stored;
  LS_TRY(read_piece(store, format1_address(SHADOW_STACKS, id), &stored));
  const int status = format1_read_directory(stored, &store->head,
                                            store_library_index(store, library), index, made);
  return described(store, status, "a directory is malformed");
}

static int read_shelves(Library *library, uint32_t index, Directory **shelves, size_t *counted) {
  Store *store = library->owner;
  const Entry *entry = stack_entry(library, index);
  if (entry->stack->stamp == 0) return read_old_directory(library, entry->id, index, shelves);
  Bytes stored;
  LS_TRY(read_piece(store, stacks_address(entry->id), &stored));
  const int status =
      format_read_shelves(stored, &store->head, entry->stack->stamp, shelves, counted);
  return described(store, status, "a directory is malformed");
}

static int read_log(Library *library, const Entry *entry, Buffer *log) {
  Store *store = library->owner;
  const Stack *stack = entry->stack;
  for (size_t page = 0; log->size < stack->filed; page++) {
    Bytes stored;
    LS_TRY(read_piece(store, stacks_address(log_page_id(entry->id, page)), &stored));
    const int status = format_read_log_page(stored, stack->stamp, stack->filed - log->size, log);
    LS_TRY(described(store, status, "a log is malformed"));
  }
  return SQLITE_OK;
}

static int read_shelf(Library *library, const Entry *entry, Shelf **shelf) {
  Store *store = library->owner;
  const Address address = {SHADOW_SHELVES, entry->outdated ? SEAL_PLAIN : SEAL_WIDE, entry->id};
  Bytes stored;
  LS_TRY(read_piece(store, address, &stored));
  if (!entry->outdated && !shadow_checksum_is(&store->shadow, entry->checksum)) {
    return shadow_damaged(&store->shadow, "a shelf has another checksum than its stack lists");
  }
  const int status = entry->outdated ? format1_read_shelf(stored, entry->slots, shelf)
                                     : format_read_shelf(stored, entry->slots, shelf);
  return described(store, status, "a shelf is malformed");
}

static int compare_long(Library *library, Cell cell, Bytes key, int *order) {
  Bytes measures;
  LS_TRY(cell_measures(cell, library->measures, &measures));
  cell.payload = bytes_after(cell.payload, measures.size);
  return overflow_compare(&((Store *)library->owner)->shadow, cell, key, order);
}

static int discard_entry(Library *library, const Entry *entry, bool is_stack) {
  Store *store = library->owner;
  return is_stack ? discard_stack(store, entry)
                  : discard_pieces(store, SHADOW_SHELVES, entry->id, 1);
}

void load_attach(Store *store) {
  static const Backing backing = {compare_long, read_shelves, read_log, read_shelf, discard_entry};
  for (uint32_t i = 0; i < LIBRARIES_MAX; i++) {
    store->libraries[i] =
        (Library){.backing = &backing, .owner = store, .epsilon = store->shape.epsilon};
  }
  store->libraries[ORDER_LIBRARY].measures = store->shape.measures;
  /* The key library has refused a duplicate by the time the other sees the row. */
  store->libraries[ORDER_LIBRARY].keys_are_new = store->shape.libraries > 1;
}

void store_forget(Store *store) {
  readers_let_go(store);
  for (uint32_t i = 0; i < LIBRARIES_MAX; i++) library_close(&store->libraries[i]);
  buffer_free(&store->head.runs);
  buffer_free(&store->discarded);
  store->saved = ++store->changes;
  cache_recount(store);
}

int load_token(Store *store, uint64_t *token) {
  store->watch.is_shared = host_shares_cache(store->shadow.db);
  if (store->watch.is_shared && store->writers == 0)
    LS_TRY(shadow_refuse_uncommitted(&store->shadow));
  LS_TRY(shadow_fetch(&store->shadow, stacks_address(HEAD_ID), &store->shadow.blob));
  *token = bytes_word(buffer_bytes(&store->shadow.blob), 0);
  if (store->shadow.blob.size > 0 || store->head.version != 1) return SQLITE_OK;
  const int status = shadow_fetch(&store->shadow, stacks_address(LABEL_ID), &store->shadow.blob);
  *token = format1_token(buffer_bytes(&store->shadow.blob));
  buffer_clear(&store->shadow.blob);
  return status;
}

/* Follows the runs from byte `from`. The libraries' directories include the first `counted`. */
static int follow_runs(Store *store, Bytes runs, size_t from, size_t counted) {
  for (Input input = {.rest = bytes_after(runs, from)}; input.rest.size > 0;) {
    const bool is_counted = runs.size - input.rest.size < counted;
    LogRun run;
    if (!format_take_run(&input, &run) || run.library >= store->shape.libraries) return LS_CORRUPT;
    Library *library = &store->libraries[run.library];
    if (run.stack_index >= library->stacks->count) return LS_CORRUPT;
    LS_TRY(library_follow(library, run.stack_index, run.changes, is_counted));
  }
  return SQLITE_OK;
}

int load_runs(Store *store, Bytes runs) {
  return follow_runs(store, runs, 0, 0);
}

static int open_library(Store *store, uint32_t index) {
  Library *library = &store->libraries[index];
  Directory *stacks = NULL;
  if (store->head.version == 1) {
    LS_TRY(read_old_directory(library, FIRST_LIBRARY_ID + index, ALL_STACKS, &stacks));
    library_open(library, stacks);
    return SQLITE_OK; /* it holds no erasure, and only a change may start its upgrade */
  }
  Bytes stored;
  LS_TRY(read_piece(store, stacks_address(FIRST_LIBRARY_ID + index), &stored));
  LS_TRY(described(store, format_read_stacks(stored, &store->head, &stacks),
                   "a directory is malformed"));
  library_open(library, stacks);
  for (uint32_t i = 0; store->scrubbing == SCRUB_FILED && i < stacks->count; i++) {
    stack_at(library, i)->erased = true;
  }
  return SQLITE_OK;
}

/* Takes over the head. If it only has more runs than the one before, nothing else need be read. */
static int adopt_head(Store *store, Head *head) {
  const Bytes runs = buffer_bytes(&head->runs);
  const bool goes_on = store_is_open(store) && head->version == FORMAT_VERSION &&
                       head->stamp == store->head.stamp &&
                       bytes_start_with(runs, buffer_bytes(&store->head.runs));
  const size_t followed = goes_on ? store->head.runs.size : 0;
  readers_let_go(store);
  buffer_free(&store->head.runs);
  store->head = *head;
  head->runs = (Buffer){0};
  memcpy(store->fresh_id, head->next_id, sizeof store->fresh_id);
  store->saved = ++store->changes;
  for (uint32_t i = 0; !goes_on && i < store->shape.libraries; i++) LS_TRY(open_library(store, i));
  if (head->version == 1) return SQLITE_OK;
  return described(store, follow_runs(store, runs, followed, head->counted), "a log is malformed");
}

/* A head of version 1 is part of its label. Otherwise `status` is how reading the head went. */
static int read_label(Store *store, Head *head, int status) {
  Shadow *shadow = &store->shadow;
  const char *problem = shadow->problem;
  Input label = {0};
  const int sealed = read_piece(store, stacks_address(LABEL_ID), &label.rest);
  const uint64_t version = format_take_version(&label);
  if (version > FORMAT_VERSION) {
    return shadow_refuse(shadow, sealed == SQLITE_OK ? SQLITE_ERROR : sealed,
                         "its format is newer than this version reads; upgrade librarysort");
  }
  LS_TRY(sealed);
  shadow->problem = NULL;
  if (version == FORMAT_VERSION) return shadow_refuse(shadow, status, problem);
  const bool is_old = version == 1 && head->version == 0;
  return described(store, is_old ? format1_read_head(label.rest, head) : LS_CORRUPT,
                   "its head is malformed");
}

static const char OF_ANOTHER_SHAPE[] = "its head disagrees with its declaration";

bool load_met_another_shape(const Store *store) {
  return store->shadow.problem == OF_ANOTHER_SHAPE;
}

static int read_head(Store *store, Head *head) {
  Shadow *shadow = &store->shadow;
  int status = shadow_unseal(shadow, stacks_address(HEAD_ID), &shadow->blob);
  if (status == SQLITE_OK) {
    status = described(store, format_read_head(buffer_bytes(&shadow->blob), head),
                       "its head is malformed");
  }
  if (status != SQLITE_OK || !store_is_open(store) || head->stamp != store->head.stamp) {
    LS_TRY(read_label(store, head, status));
  }
  if (head->libraries != store->shape.libraries || head->measures != store->shape.measures) {
    return shadow_damaged(shadow, OF_ANOTHER_SHAPE);
  }
  if (head->encoding == store->shape.encoding) return SQLITE_OK;
  return shadow_refuse(shadow, SQLITE_ERROR,
                       "it was dumped from a database of another text encoding; restore the dump "
                       "after setting PRAGMA encoding to the original's");
}

int load_head(Store *store) {
  Head head = {0};
  int status = read_head(store, &head);
  const bool is_known = store_is_open(store) && head.token == store->head.token;
  if (status == SQLITE_OK && !is_known) status = adopt_head(store, &head);
  buffer_free(&head.runs);
  return status;
}
