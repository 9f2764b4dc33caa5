"""Holds the layout of docs/architecture.md: the direction of includes, and each header's status.

Usage: check_layout.py [CHECKOUT]
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

_BUILD = (Path(__file__).resolve().parents[1] / "CMakeLists.txt").read_text(encoding="utf-8")
KINDS = [f"libs/{name}" for name in re.findall(r"set\(MLARM_KINDS (.*)\)", _BUILD)[0].split()]
# From the bottom up. A folder may include itself and the folders of earlier rows.
LEVELS = [
    ["libs/support"],
    ["libs/geometry"],
    ["libs/storage"],
    ["libs/stokes"],
    ["libs/vesicle"],
    ["libs/particle"],
    KINDS,
    ["libs/problem"],
    ["libs/stepping"],
    ["libs/runfile"],
    ["libs/import"],
    ["libs/model"],
    ["libs/config"],
    ["libs/analysis"],
    ["datagen", "training"],
    ["inference/networks"],
    ["inference/operators"],
    ["simulation"],
    ["include/mlarm"],
    ["apps"],
]
LEVEL_OF = {folder: level for level, row in enumerate(LEVELS) for folder in row}
PHYSICS = {"libs/geometry", "libs/stokes", "libs/vesicle", "libs/problem", "libs/stepping"}
PHYSICS |= {"libs/particle", *KINDS}
NOT_INSTALLED = {"datagen", "training", "apps"}
INTERNAL = "// Internal: this header may change in any release."


def includes_of(path: Path) -> list[str]:
    return re.findall(r'^#include "(.+)"', path.read_text(encoding="utf-8"), re.MULTILINE)


def include_faults(root: Path, path: Path) -> Iterator[str]:
    own = path.parent.relative_to(root).as_posix()
    for name in includes_of(path):
        places = [base / name for base in (root, root / "libs", root / "include")]
        found = next((place for place in places if place.is_file()), None)
        folder = found.parent.relative_to(root).as_posix() if found else ""
        if folder not in LEVEL_OF:
            yield f"includes {name}, which is in none of the folders"
        elif folder != own and LEVEL_OF[folder] >= LEVEL_OF[own]:
            yield f"includes {name}, but {folder} is not below {own}"
        elif own in PHYSICS and folder == "libs/storage":
            yield f"includes {name}, but the physics must not use storage"


def promised_headers(root: Path) -> set[str]:
    """The public ones, those that a release installed, and the places that those have moved to."""
    moves = (root / "cmake/released_headers.txt").read_text(encoding="utf-8")
    return {
        "mlarm/mlarm.hpp",
        *includes_of(root / "include/mlarm/mlarm.hpp"),
        *includes_of(root / "tests/released/api/headers.hpp"),
        *re.findall(r"\S+\.hpp", moves),
    }


def faults_in(root: Path) -> Iterator[str]:
    promised = promised_headers(root)
    for top in sorted({folder.split("/")[0] for folder in LEVEL_OF}):
        for path in sorted((root / top).rglob("*")):
            if path.suffix not in (".cpp", ".hpp", ".cu"):
                continue
            name = path.relative_to(root).as_posix()
            folder = path.parent.relative_to(root).as_posix()
            if folder not in LEVEL_OF:
                yield f"{name}: its folder has no place in scripts/check_layout.py"
                continue
            yield from (f"{name}: {fault}" for fault in include_faults(root, path))
            if path.suffix != ".hpp" or folder in NOT_INSTALLED:
                continue
            is_promised = name.removeprefix("libs/").removeprefix("include/") in promised
            if is_promised == (INTERNAL in path.read_text(encoding="utf-8")):
                yield f"{name}: must be either public or released, or else marked '{INTERNAL}'"


if __name__ == "__main__":
    checkout = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).resolve().parents[1]
    sys.exit("\n".join(faults_in(checkout)) or 0)
