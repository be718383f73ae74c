"""make install, uninstall, dist and amalgamation."""
import shlex
import shutil

from job import CC, VERSION, Case, run, symbols, unpack_source
from support import ROOT

PROGRAM = ROOT / "tests/packaging/embedded.c"
INSTALLED = ["include/librarysort.h", "lib/liblibrarysort.a", "lib/librarysort.so",
             "lib/pkgconfig/librarysort.pc"]


def files_in(folder):
    return sorted(str(path.relative_to(folder)) for path in folder.rglob("*") if path.is_file())


class Install(Case):
    def setUp(self):
        super().setUp()
        self.prefix = self.folder / "my prefix"
        run("make", "-C", ROOT, "install", f"PREFIX={self.prefix}")

    def pkg_config(self, *options):
        return run("pkg-config", *options, "librarysort",
                   PKG_CONFIG_PATH=self.prefix / "lib/pkgconfig").strip()

    def test_the_shell_loads_the_module(self):
        self.check_shell(self.pkg_config("--variable=module"))
        self.check_shell("librarysort", LD_LIBRARY_PATH=self.prefix / "lib")

    def test_a_program_links_through_pkg_config(self):
        self.assertEqual(self.pkg_config("--modversion"), VERSION)
        flags = shlex.split(self.pkg_config("--cflags", "--libs"))
        run(*CC, PROGRAM, *flags, "-o", self.folder / "program")
        self.check_program("./program")

    def test_a_cxx_program_links(self):
        flags = shlex.split(self.pkg_config("--cflags", "--libs"))
        run("c++", "-x", "c++", PROGRAM, *flags, "-o", self.folder / "program")
        self.check_program("./program")

    def test_the_static_library_defines_one_name(self):
        self.assertEqual(symbols("-g", "--defined-only", self.prefix / "lib/liblibrarysort.a"),
                         ["sqlite3_librarysort_init"])

    def test_uninstall_removes_ours_alone(self):
        self.assertEqual(files_in(self.prefix), INSTALLED)
        (self.prefix / "lib/other.so").touch()
        run("make", "-C", ROOT, "uninstall", f"PREFIX={self.prefix}")
        self.assertEqual(files_in(self.prefix), ["lib/other.so"])

    def test_destdir_stages_without_entering_the_files(self):
        stage, prefix = self.folder / "stage", self.folder / "usr"
        places = f"DESTDIR={stage}", f"PREFIX={prefix}"
        run("make", "-C", ROOT, "install", *places)
        staged = stage / prefix.relative_to("/")
        self.assertEqual(files_in(staged), INSTALLED)
        self.assertFalse(prefix.exists())
        self.assertIn(f"libdir={prefix}/lib\n", (staged / INSTALLED[-1]).read_text())
        run("make", "-C", ROOT, "uninstall", *places)
        self.assertEqual(files_in(stage), [])


class Source(Case):
    def test_the_archive_builds_by_itself(self):
        source = unpack_source(self.folder)
        self.assertFalse((source / "build").exists())
        run("make", "CFLAGS=-O0", cwd=source)
        self.check_shell(source / "build/librarysort")

    def test_the_version_is_stated_once_and_cargo_agrees(self):
        source = unpack_source(self.folder)
        stating = run("grep", "-rlwF", VERSION, "Makefile", "ext", cwd=source).split()
        self.assertEqual(sorted(stating), ["ext/librarysort.h", "ext/packaging/rust/Cargo.toml"])


class Amalgamation(Case):
    def setUp(self):
        super().setUp()
        shutil.copytree(ROOT / "build/amalgamation", self.folder, dirs_exist_ok=True)

    def test_it_links_into_a_program(self):
        run(*CC, "-DSQLITE_CORE", "-I.", PROGRAM, "librarysort.c", "-lsqlite3", "-o", "program",
            cwd=self.folder)
        self.check_program("./program")

    def test_it_compiles_to_a_module(self):
        run(*CC, "-shared", "-fPIC", "librarysort.c", "-o", "librarysort.so", cwd=self.folder)
        self.check_shell("./librarysort")
