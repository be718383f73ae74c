#!/bin/sh
# Installs the system packages that the named make targets need, and only those that are missing.
# Where no known package manager has one, it says what is missing and fails.
#
#   make setup test    runs    setup.sh test
set -eu

: "${CC:=cc}" "${CPPFLAGS:=}" "${SQLITE3:=sqlite3}" "${PYTHON:=python3}"

has() {
  command -v "$1" >/dev/null 2>&1
}

has_header() {
  # shellcheck disable=SC2086 # both hold several words
  echo "#include <$1>" | $CC $CPPFLAGS -E -
}

has_runtime() {
  [ -f "$($CC -print-file-name="$1")" ]
}

has_module() {
  $PYTHON -c "import $1"
}

shell_loads_extensions() {
  $SQLITE3 -init /dev/null :memory: 'PRAGMA function_list' </dev/null | grep -q load_extension
}

python_loads_extensions() {
  $PYTHON -c 'import sqlite3; sqlite3.Connection.enable_load_extension'
}

manager=none
for candidate in brew apk dnf apt-get; do
  if has $candidate; then manager=$candidate; fi
done
packages='' unavailable=''

# need PROBE APT [DNF APK BREW]: unless PROBE succeeds, note this system's name for the package.
need() {
  if eval "$1" >/dev/null 2>&1; then return; fi
  case $manager in
    apt-get) name=$2 ;;
    dnf) name=${3:-} ;;
    apk) name=${4:-} ;;
    brew) name=${5:-} ;;
    none) name='' ;;
  esac
  case "$packages $unavailable " in *" ${name:-$2} "*) return ;; esac
  if [ -n "$name" ]; then packages="$packages $name"; else unavailable="$unavailable $2"; fi
}

needs_of_building() {
  need "has ${CC%% *}" gcc gcc gcc
  need 'has_header stdio.h' libc6-dev glibc-devel musl-dev
  need 'has_header sqlite3ext.h' libsqlite3-dev sqlite-devel sqlite-dev sqlite
  need shell_loads_extensions sqlite3 sqlite sqlite sqlite
}

need_python() {
  need python_loads_extensions python3 python3 python3 python
}

needs_of_testing() {
  need_python
  if [ $manager = apt-get ]; then # elsewhere the tests on these data are skipped
    need '[ -f /usr/share/dict/american-english-huge ]' wamerican-huge
    need '[ -f /usr/share/ieee-data/oui.csv ]' ieee-data
  fi
}

need_npm() {
  need 'has npm' npm npm npm node
}

need_cxx() {
  need 'has c++' g++ gcc-c++ g++
}

needs_of_pip() {
  need 'has_module pip' python3-pip python3-pip py3-pip
  need 'has_module setuptools' python3-setuptools python3-setuptools py3-setuptools
  need 'has_module wheel' python3-wheel python3-wheel py3-wheel
}

need_emscripten() {
  need "has ${EMCC:-emcc}" emscripten '' '' emscripten
  need "has ${WASM_OPT:-wasm-opt}" binaryen binaryen binaryen binaryen
}

# The tests of these two download nothing, and use Debian's copies of the libraries.
needs_of_go() {
  need 'has go' golang-go golang go go
  need "[ -d ${GO_SQLITE3:-/usr/share/gocode/src/github.com/mattn/go-sqlite3} ]" \
    golang-github-mattn-go-sqlite3-dev
}

needs_of_rust() {
  need 'has cargo' cargo cargo cargo rust
  need 'has pkg-config' pkg-config pkgconf pkgconf pkgconf
  for crate in rusqlite cc; do
    need "ls -d ${CRATES:-/usr/share/cargo/registry}/$crate-[0-9]*" "librust-$crate-dev"
  done
}

needs_of() {
  case $1 in
    all | demo | install | uninstall | amalgamation | dist | go | clean | help) return ;;
    test-asan)
      need 'has_runtime libasan.so' gcc libasan
      need 'has_runtime libubsan.so' gcc libubsan
      ;;
    test-tsan) need 'has_runtime libtsan.so' gcc libtsan ;;
    test-host*) need_npm ;;
    bench | bench-sort)
      need_npm
      need_cxx
      need '[ -f /usr/include/pdqsort.h ]' pdqsort-dev
      need '[ -f /usr/include/hwy/contrib/sort/vqsort.h ]' libhwy-dev highway-devel highway-dev
      ;;
    coverage) need 'has gcovr' gcovr gcovr gcovr gcovr ;;
    fuzz*)
      need 'has clang' clang clang clang llvm
      need "clang -fsanitize=fuzzer -shared -x c /dev/null -o /dev/null" libclang-rt-dev \
        compiler-rt compiler-rt llvm
      ;;
    format) need 'has clang-format' clang-format clang-tools-extra clang-extra-tools clang-format ;;
    lint*)
      need_npm
      needs_of format
      need 'has clang-tidy' clang-tidy clang-tools-extra clang-extra-tools
      need 'has flake8' flake8 python3-flake8 py3-flake8 flake8
      need 'has mypy' mypy python3-mypy py3-mypy mypy
      need 'mypy --cache-dir=/dev/null -c "import setuptools"' python3-typeshed
      need 'has shellcheck' shellcheck ShellCheck shellcheck shellcheck
      needs_of_go
      needs_of_rust
      need 'cargo fmt --version' rustfmt rustfmt rustfmt
      need 'cargo clippy --version' rust-clippy clippy rust-clippy
      ;;
    wasm)
      need_emscripten
      return
      ;;
    npm | playground)
      need_npm
      need_emscripten
      return
      ;;
    test-browser*)
      need_npm
      need_emscripten
      need "has '${CHROMIUM:-chromium}' || has chromium-browser" chromium chromium chromium
      ;;
    test-go) needs_of_go ;;
    test-rust) needs_of_rust ;;
    test-orms)
      need_npm
      need_cxx
      need 'has_module django' python3-django python3-django py3-django
      need 'has_module alembic' python3-alembic python3-alembic py3-alembic
      ;;
    wheel) needs_of_pip ;;
    test-packages)
      needs_of_pip
      need 'has_module ensurepip' python3-venv
      need_npm
      need_emscripten
      need 'has git' git git git git
      need 'has mypy' mypy python3-mypy py3-mypy mypy
      need_cxx
      need 'has pkg-config' pkg-config pkgconf pkgconf pkgconf
      need 'has_module apsw' python3-apsw python3-apsw py3-apsw
      ;;
    portability*)
      need_npm
      need 'has clang' clang
      need 'has musl-gcc' musl-tools
      need 'has qemu-s390x' qemu-user
      need 'has wine' 'wine wine64'
      need 'has x86_64-w64-mingw32-gcc' gcc-mingw-w64-x86-64
      need 'has i686-linux-gnu-gcc' 'gcc-i686-linux-gnu libc6-dev-i386-cross'
      need 'has aarch64-linux-gnu-gcc' 'gcc-aarch64-linux-gnu libc6-dev-arm64-cross'
      need 'has s390x-linux-gnu-gcc' 'gcc-s390x-linux-gnu libc6-dev-s390x-cross'
      ;;
    test-unicode)
      need_npm
      need '[ -f /usr/share/unicode/allkeys.txt ]' unicode-data
      for list in american-english-huge:wamerican-huge french:wfrench ngerman:wngerman \
        spanish:wspanish swedish:wswedish bulgarian:wbulgarian; do
        need "[ -f /usr/share/dict/${list%:*} ]" "${list#*:}"
      done
      ;;
    test-cluster) need 'has dqlite-demo' go-dqlite ;;
  esac
  case $1 in
    test | test-asan | test-host* | coverage) needs_of_testing ;;
    *) need_python ;;
  esac
}

as_root() {
  if [ "$(id -u)" = 0 ]; then
    "$@"
  elif has sudo; then
    sudo "$@"
  else
    echo "setup: there is no sudo; as root, install:$packages" >&2
    exit 1
  fi
}

install_packages() {
  echo "setup: installing $*"
  case $manager in
    apt-get)
      as_root apt-get -qq update
      as_root env DEBIAN_FRONTEND=noninteractive apt-get -qq install --no-install-recommends "$@"
      ;;
    dnf) as_root dnf install -y "$@" ;;
    apk) as_root apk add "$@" ;;
    brew) brew install "$@" ;;
  esac
}

[ $# -gt 0 ] || set -- test
needs_of_building
for target; do needs_of "$target"; done

# shellcheck disable=SC2086 # a list of names
[ -z "$packages" ] || install_packages $packages
if [ -n "$unavailable" ]; then
  echo "setup: please install what Debian calls:$unavailable" >&2
  exit 1
fi
