#!/usr/bin/env bash
# Uses the library in each way that is offered, from outside the checkout. Needs a finished build/release.
# FetchContent sees the last commit, not the working tree.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
scratch=$(mktemp -d)
jobs=${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
cp -r "$root/tests/package" source

expect_right_count() {
  [[ $("$@") == 10 ]] || { echo "wrong count from $*" >&2; exit 1; }
}

# Arguments: a name for the build, then options for CMake.
configure() {
  cmake -S source -B "$1" -G Ninja --log-level=WARNING -DCMAKE_EXPORT_COMPILE_COMMANDS=ON "${@:2}"
  if grep '"command":.*/consumer\.cpp' "$1/compile_commands.json" | grep -E -- ' -W|-ffp-contract'; then
    echo "the library's own flags leak into $1" >&2
    exit 1
  fi
}

consume_installed() {
  local prefix=$scratch/$1 flags
  configure "$1-found" -DCMAKE_PREFIX_PATH="$prefix"
  cmake --build "$1-found" -- --quiet
  expect_right_count "$1-found/consumer"
  read -ra flags < <(pkg-config --cflags --libs "$(find "$prefix" -name lllcount.pc)")
  c++ -std=c++20 source/consumer.cpp "${flags[@]}" -o "$1-by-pkg-config"
  expect_right_count env LD_LIBRARY_PATH="$(dirname "$(find "$prefix" -name 'liblllcount.*' -print -quit)")" \
    "./$1-by-pkg-config"
}

echo "The static library, installed and then moved"
cmake --install "$root/build/release" --prefix "$scratch/before-the-move" >/dev/null
mv before-the-move static
consume_installed static
if ldd static/bin/lllcount | grep libmpi; then
  echo "lllcount links MPI" >&2
  exit 1
fi

echo "The Debian package"
cpack --config "$root/build/release/CPackConfig.cmake" -B "$scratch/package" >/dev/null
dpkg-deb --extract package/lllcount_*.deb unpacked
unpacked/usr/bin/lllcount --version
test -s unpacked/usr/share/man/man1/lllcount.1
[[ $(dpkg-deb --field package/lllcount_*.deb Depends) == *libtbb* ]]

echo "The shared library, linked from the same objects and then installed"
relink() {
  cmake -S "$root" -B "$root/build/release" --log-level=WARNING -DBUILD_SHARED_LIBS="$1" >/dev/null
  cmake --build "$root/build/release" --parallel "$jobs" -- --quiet
}
trap 'relink OFF; rm -rf "$scratch"' EXIT
relink ON
cmake --install "$root/build/release" --prefix "$scratch/shared" >/dev/null
test -n "$(find shared -name liblllcount.so)"
consume_installed shared

# Building all of the engine once more would take minutes. Kernels are what a build without optimisation has broken.
echo "Through FetchContent, as far as compiling the consumer and one kernel"
configure fetched -DLLLCOUNT_URL="file://$root" -DLLLCOUNT_COMMIT="$(git -C "$root" rev-parse HEAD)"
cmake --build fetched --parallel "$jobs" -- --quiet CMakeFiles/consumer.dir/consumer.cpp.o \
  _deps/lllcount-build/engine/CMakeFiles/lllcount.dir/src/methods/monte_carlo/draws.cpp.o
