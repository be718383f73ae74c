//! Adds ordered tables and sorting functions to the SQLite of [`rusqlite`].
#![warn(missing_docs)]

use rusqlite::{ffi, Error, Result};
use std::os::raw::{c_char, c_int, c_void};

type EntryPoint = unsafe extern "C" fn(*mut ffi::sqlite3, *mut *mut c_char, *const c_void) -> c_int;

extern "C" {
    fn sqlite3_librarysort_init(
        db: *mut ffi::sqlite3,
        error: *mut *mut c_char,
        api: *const c_void,
    ) -> c_int;

    // rusqlite's own declaration differs from one release to the next.
    fn sqlite3_auto_extension(entry_point: EntryPoint) -> c_int;
}

/// Adds librarysort to every connection that the process opens from now on, and so to all those of
/// a pool. Calling it again does no harm.
///
/// # Errors
///
/// Fails only if SQLite cannot initialize, or is out of memory.
pub fn register() -> Result<()> {
    // SAFETY: the entry point has the signature that SQLite calls, and is never unloaded.
    match unsafe { sqlite3_auto_extension(sqlite3_librarysort_init) } {
        ffi::SQLITE_OK => Ok(()),
        status => Err(Error::SqliteFailure(ffi::Error::new(status), None)),
    }
}
