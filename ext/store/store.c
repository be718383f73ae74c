#include "store/store.h"

char *store_message(Store *store, int status) {
  const char *problem = store->shadow.problem;
  store->shadow.problem = NULL;
  if (status == SQLITE_CORRUPT_VTAB) {
    return sqlite3_mprintf("librarysort table %s is damaged: %s", store->shadow.name,
                           problem ? problem
                                   : "its rows are malformed or out of order, or belie its counts");
  }
  return problem ? sqlite3_mprintf("librarysort table %s: %s", store->shadow.name, problem) : NULL;
}
