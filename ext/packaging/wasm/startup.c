/* Registers librarysort on every connection, as soon as a browser's SQLite has linked it in. */
#include "librarysort.h"

__attribute__((constructor)) static void register_everywhere(void) {
  if (sqlite3_initialize() == SQLITE_OK) {
    sqlite3_auto_extension((void (*)(void))sqlite3_librarysort_init);
  }
}
