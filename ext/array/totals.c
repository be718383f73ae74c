#include "array/totals.h"

static int add_tree(Totals *totals, uint32_t name) {
  const size_t size = (totals->entries + (size_t)1) * sizeof *totals->trees;
  uint64_t *trees = ls_realloc(totals->trees, totals_memory(totals) + size);
  if (!trees) return LS_NOMEM;
  totals->trees = trees;
  uint64_t *named = totals_tree(totals, totals->count++) - 1;
  memset(named, 0, size);
  *named = name;
  return LS_OK;
}

int totals_add(Totals *totals, uint32_t index, uint32_t name, uint64_t amount) {
  if (amount == 0) return LS_OK;
  uint32_t tree = 0;
  while (tree < totals->count && totals_name(totals, tree) != name) tree++;
  if (tree == totals->count) LS_TRY(add_tree(totals, name));
  fenwick_add(totals_tree(totals, tree), totals->entries, index, amount);
  return LS_OK;
}

int totals_add_measures(Totals *totals, uint32_t index, Bytes measures, int sign) {
  for (uint32_t first = 0; measures.size > 0; first += LANES) {
    Share shares[MEASURE_SHARES_MAX];
    const uint32_t count = measure_shares(measures.data, shares);
    for (uint32_t i = 0; i < count; i++) {
      LS_TRY(
          totals_add(totals, index, first + shares[i].lane, (uint64_t)(sign * shares[i].amount)));
    }
    measures = bytes_after(measures, measures_size(measures, 1));
  }
  return LS_OK;
}

int totals_add_entries(Totals *totals, uint32_t index, const Totals *other, uint32_t first,
                       uint32_t end, int sign) {
  for (uint32_t tree = 0; tree < other->count; tree++) {
    const uint64_t amount = totals_between(other, tree, first, end) * (uint64_t)sign;
    LS_TRY(totals_add(totals, index, totals_name(other, tree), amount));
  }
  return LS_OK;
}

void totals_before(const Totals *totals, uint32_t index, uint32_t measure, Total *total) {
  for (uint32_t tree = 0; tree < totals->count; tree++) {
    const uint32_t lane = totals_name(totals, tree) - measure * LANES;
    const int64_t amount = lane < LANES ? (int64_t)totals_between(totals, tree, 0, index) : 0;
    if (amount) total_add_share(total, (Share){lane, amount});
  }
}
