//! Compiles the extension from the source around this crate, as one file, as the Makefile does.
use std::path::{Path, PathBuf};
use std::{env, fs, io};

/// The sources and headers, in the Makefile's order.
fn files(ext: &Path) -> io::Result<Vec<PathBuf>> {
    let makefile = fs::read_to_string(ext.join("../Makefile"))?;
    let layers = makefile
        .lines()
        .find_map(|line| line.strip_prefix("LAYERS :="));
    let layers = layers
        .expect("the Makefile lists the layers")
        .split_whitespace();
    let mut files = vec![ext.join("librarysort.c"), ext.join("librarysort.h")];
    for folder in layers
        .map(|layer| ext.join(layer))
        .filter(|path| path.is_dir())
    {
        println!("cargo:rerun-if-changed={}", folder.display());
        let start = files.len();
        for entry in fs::read_dir(folder)? {
            files.push(entry?.path());
        }
        files[start..].sort();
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
