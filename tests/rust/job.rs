//! job SCRIPT QUERY runs one, and prints the other's answer, from another thread's connection.
use rusqlite::{Connection, Result};
use std::{env, thread};

fn main() -> Result<()> {
    let arguments: Vec<String> = env::args().collect();
    librarysort::register()?;
    librarysort::register()?;
    Connection::open("scores.db")?.execute_batch(&arguments[1])?;
    let reader = thread::spawn(move || -> Result<String> {
        Connection::open("scores.db")?.query_row(&arguments[2], [], |row| row.get(0))
    });
    println!("{}", reader.join().expect("the reader panicked")?);
    Ok(())
}
