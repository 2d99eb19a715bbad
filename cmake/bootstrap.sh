#!/usr/bin/env bash
# From a fresh checkout to a working program.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source cmake/packages.sh

usage() {
  cat <<'END'
Usage: cmake/bootstrap.sh build|demo|test [CMAKE_OPTION...]

  build   install missing Debian packages and build build/release/lllcount
  demo    build, then count a generated formula of 200,000 clauses
  test    build with the tests, lllcount-mpi and the Python package, and run the tests
END
}

jobs=${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}

build() {
  cmake --preset release --log-level=WARNING "$@"
  cmake --build --preset release --parallel "$jobs"
}

case ${1:-} in
  build | demo)
    install_missing "${build_packages[@]}"
    build -DLLLCOUNT_BUILD_TESTS=OFF -DLLLCOUNT_BUILD_PYTHON=OFF "${@:2}"
    echo "The program is build/release/lllcount"
    if [[ $1 == demo ]]; then
      echo
      set -x
      build/release/lllcount generate regular 200000 12 2 0.5 1 >build/demo.cnf
      build/release/lllcount build/demo.cnf --epsilon 0.01
    fi
    ;;
  test)
    install_missing "${build_packages[@]}" "${test_packages[@]}"
    # Debian's Python packages are for its own interpreter, which need not be the first on the path.
    python=python3
    if command -v dpkg-query >/dev/null; then python=/usr/bin/python3; fi
    build -DLLLCOUNT_BUILD_TESTS=ON -DLLLCOUNT_BUILD_PYTHON=ON -DPython3_EXECUTABLE="$(command -v "$python")" "${@:2}"
    ctest --preset release --parallel "$jobs"
    ;;
  -h | --help) usage ;;
  *)
    usage >&2
    exit 2
    ;;
esac
