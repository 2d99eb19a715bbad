# shellcheck shell=bash disable=SC2034
# The Debian packages that the project needs, for the scripts that source this file.

build_packages=(g++ cmake ninja-build pkgconf libtbb-dev libboost-dev libbz2-dev liblzma-dev libzstd-dev zlib1g-dev
  libboost-program-options-dev libfmt-dev libgmp-dev libhwy-dev libpugixml-dev librandom123-dev nlohmann-json3-dev)
python_packages=(python3-dev pybind11-dev)
test_packages=(libgtest-dev python3 python3-numpy libopenmpi-dev openmpi-bin "${python_packages[@]}")

# Installs those of the named packages that are missing.
install_missing() {
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not a Debian system. The build needs the equivalents of: $*" >&2
    return
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    [[ $(dpkg-query --show --showformat='${db:Status-Status} ' "$package" 2>/dev/null) =~ (^| )installed ]] ||
      missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  echo "Installing ${missing[*]}" >&2
  if ((EUID != 0)); then
    command -v sudo >/dev/null || { echo "There is no sudo: install them as root, then run this again." >&2; return 1; }
    as_root=(sudo)
  fi
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "${missing[@]}"
}
