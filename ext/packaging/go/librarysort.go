// Package librarysort adds ordered tables and sorting functions to the SQLite of
// github.com/mattn/go-sqlite3.
//
// It compiles librarysort.c, which `make go` writes beside a copy of this file.
package librarysort

// #cgo CFLAGS: -std=c11 -DSQLITE_CORE
// #include "librarysort.h"
// static int register_everywhere(void) {
//   return sqlite3_auto_extension((void (*)(void))sqlite3_librarysort_init);
// }
import "C"

import sqlite3 "github.com/mattn/go-sqlite3"

// Register adds librarysort to every connection that the process opens from now on, and so to all
// those of a database/sql pool. Calling it again does no harm.
func Register() error {
	if status := C.register_everywhere(); status != C.SQLITE_OK {
		return sqlite3.ErrNo(status)
	}
	return nil
}
