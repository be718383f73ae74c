//! Compiles the extension from the source around this crate, as one file, as the Makefile does.
use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in fs::read_dir(folder)? {
        paths.push(entry?.path());
    }
    paths.sort();
    Ok(paths)
}

/// The files of `ext` itself, and of each layer in it.
fn files(ext: &Path) -> io::Result<Vec<PathBuf>> {
    let (folders, mut files): (Vec<_>, Vec<_>) =
        entries(ext)?.into_iter().partition(|p| p.is_dir());
    for layer in folders.iter().filter(|path| !path.ends_with("packaging")) {
        println!("cargo:rerun-if-changed={}", layer.display());
        files.extend(entries(layer)?);
    }
    Ok(files)
}

fn main() -> io::Result<()> {
    let ext = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let mut all = String::new();
    for path in files(&ext)? {
        println!("cargo:rerun-if-changed={}", path.display());
        if path.extension() == Some("c".as_ref()) {
            all += &format!("#include \"{}\"\n", path.display());
        }
    }
    let source = PathBuf::from(env::var_os("OUT_DIR").expect("run by Cargo")).join("all.c");
    fs::write(&source, all)?;

    cc::Build::new()
        .file(source)
        .include(ext)
        .includes(env::var_os("DEP_SQLITE3_INCLUDE"))
        .define("SQLITE_CORE", None)
        .define("LS_INTERNAL", "static")
        .define("NDEBUG", None)
        .flag_if_supported("-std=c11")
        .warnings(false)
        .compile("librarysort");
    Ok(())
}
