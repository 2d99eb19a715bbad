#!/usr/bin/env bash
# Makes a wheel from the last commit, installs it, and uses it outside the checkout. The compiled module is taken from
# build/release, as `cmake/bootstrap.sh test` leaves it.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
unset PYTHONPATH
wheel=(/usr/bin/python3 -m pip wheel --quiet --no-index --no-build-isolation --no-cache-dir)

echo "The Python package, from a git URL to a wheel and then installed"
export LLLCOUNT_BUILD_DIR=$root/build/release
"${wheel[@]}" "git+file://$root@$(git -C "$root" rev-parse HEAD)"
/usr/bin/python3 -m venv --without-pip --system-site-packages environment
environment/bin/python -m pip install --quiet --no-index lllcount-*-cp3*-linux_*.whl
PYTHONPATH=$root/tests/cli environment/bin/python -B -m unittest discover --start-directory "$root/tests/python"

echo "Its types, as a user's checker sees them"
echo 'import lllcount; bound: float = lllcount.count([[1, 2]], epsilon=0.01).ln_probability.lower' >right.py
echo 'import lllcount; lllcount.count([[1, 2]]).ln_probabilty' >wrong.py
environment/bin/python -m mypy --strict right.py
[[ $(environment/bin/python -m mypy wrong.py) == *'has no attribute "ln_probabilty"'* ]]

echo "Its advice when a system library is missing"
git clone --quiet "$root" checkout
if LLLCOUNT_BUILD_DIR='' CMAKE_ARGS=-DCMAKE_DISABLE_FIND_PACKAGE_TBB=ON "${wheel[@]}" ./checkout >log 2>&1; then
  echo "the wheel was built without oneTBB" >&2
  exit 1
fi
grep --quiet 'apt-get install .*libtbb-dev' log
