#!/usr/bin/env python3
"""Refuse an include that points upward or sideways between the engine's layers: .ci/layers.py [SOURCE_DIR]"""

import re
import sys
from pathlib import Path

# From the top down. A folder includes only itself and those of lower rows.
LAYERS = [
    ["api"],
    ["queries"],
    ["methods", "samplers"],
    ["schedule"],
    ["prepared"],
    ["bitslice"],
    ["lll"],
    ["exact", "preprocess", "io"],
    ["model"],
    ["runtime"],
    ["base"],
]
ROWS = {folder: row for row, folders in enumerate(LAYERS) for folder in folders}


def unit_of(path: Path) -> tuple[str, ...]:
    """What may include itself: a layer's folder, or one method."""
    return path.parts[:2] if path.parts[0] == "methods" else path.parts[:1]


def faults(root: Path) -> list[str]:
    found = []
    for file in sorted(root.rglob("*.[ch]pp")):
        own = file.relative_to(root)
        if own.parts[0] not in ROWS:
            found.append(f"{file}: its folder has no layer; add it to {Path(__file__).name}")
            continue
        for number, line in enumerate(file.read_text().splitlines(), 1):
            if not (match := re.match(r'\s*#\s*include "(.+)"', line)):
                continue
            other = Path(match[1])
            is_own = unit_of(other) == unit_of(own) or other.parent == Path(own.parts[0])
            if not is_own and ROWS.get(other.parts[0], -1) <= ROWS[own.parts[0]]:
                found.append(f"{file}:{number}: {'/'.join(unit_of(own))} may not include {other}")
    return found


def main() -> int:
    found = faults(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).resolve().parents[1] / "engine/src")
    print("\n".join(found) or "Every include points downward")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
