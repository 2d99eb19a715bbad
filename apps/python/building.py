"""What setuptools needs to build the package with CMake. pyproject.toml names these.

CMAKE_ARGS adds options for CMake. LLLCOUNT_BUILD_DIR names a build folder to take the module from, which must have
been configured with -DLLLCOUNT_BUILD_PYTHON=ON for the same Python.
"""

import importlib.util
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

from setuptools import Extension
from setuptools.command.build import build
from setuptools.command.build_ext import build_ext
from setuptools.errors import SetupError

ROOT = Path(__file__).resolve().parents[2]
SOURCES = ["CMakeLists.txt", "cmake/*", "engine/**/*", "apps/CMakeLists.txt", "apps/program/*",
           "apps/python/CMakeLists.txt", "apps/python/building.py", "apps/python/core/*"]


def stated(pattern: str, file: str) -> str:
    return " ".join(re.findall(pattern, (ROOT / file).read_text())[0].split())


VERSION = stated(r"project\(lllcount VERSION (\S+)", "CMakeLists.txt")


def missing_dependencies() -> Exception:
    packages = [stated(rf"{group}_packages=\(([^)]*)\)", "cmake/packages.sh") for group in ("build", "python")]
    error: Exception = SetupError(
        "lllcount is compiled from source, and needs CMake 3.25, a C++20 compiler and some system libraries. CMake "
        "did not run, or has named above what it misses. On Debian or Ubuntu, install them with\n\n"
        f"    sudo apt-get install {' '.join(packages)}\n")
    return error


def configure(folder: Path) -> None:
    options = ["-DCMAKE_BUILD_TYPE=Release", "-DBUILD_SHARED_LIBS=OFF", "-DLLLCOUNT_BUILD_PYTHON=ON",
               "-DLLLCOUNT_BUILD_PROGRAM=OFF", "-DLLLCOUNT_BUILD_TESTS=OFF", "-DLLLCOUNT_INSTALL=OFF",
               f"-DPython3_EXECUTABLE={sys.executable}"]
    if shutil.which("ninja"):
        options.append("-GNinja")
    # Without pybind11's Python package, CMake looks for the system's headers.
    if importlib.util.find_spec("pybind11"):
        options.append(f"-Dpybind11_ROOT={importlib.import_module('pybind11').get_cmake_dir()}")
    options += shlex.split(os.environ.get("CMAKE_ARGS", ""))
    try:
        # An earlier build's cache would name tools in a build environment that pip has since removed.
        subprocess.run(["cmake", "--fresh", "-S", ROOT, "-B", folder, *options], check=True)
    except (OSError, subprocess.CalledProcessError) as error:
        raise missing_dependencies() from error


class Build(build):  # type: ignore[misc]
    """Declares the compiled module, which pyproject.toml itself cannot before setuptools 74."""

    def initialize_options(self) -> None:
        super().initialize_options()
        files = [str(file.relative_to(ROOT)) for pattern in SOURCES for file in ROOT.glob(pattern) if file.is_file()]
        self.distribution.ext_modules = [Extension("lllcount._core", sorted(files))]


class BuildWithCMake(build_ext):  # type: ignore[misc]
    """Has CMake compile that module."""

    def build_extension(self, extension: Extension) -> None:
        existing = os.environ.get("LLLCOUNT_BUILD_DIR")
        folder = Path(existing or self.build_temp).resolve()
        if not existing:
            configure(folder)
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(len(os.sched_getaffinity(0)))
        self.spawn(["cmake", "--build", str(folder), "--target", "lllcount_python", "--parallel", jobs])
        target = Path(self.get_ext_fullpath(extension.name))
        module = folder / "python" / "lllcount" / target.name
        if not module.exists():
            raise SetupError(f"{module} is missing: {folder} was configured for another Python")
        self.mkpath(str(target.parent))
        shutil.copy(module, target)
