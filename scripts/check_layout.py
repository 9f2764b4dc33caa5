"""Holds the layout of docs/architecture.md: the direction of includes and of imports, each header's
status, and a folder of tests for each folder of code.

Usage: check_layout.py [CHECKOUT]
"""

import ast
import graphlib
import re
import sys
from collections.abc import Iterator
from pathlib import Path

_BUILD = (Path(__file__).resolve().parents[1] / "CMakeLists.txt").read_text(encoding="utf-8")
KINDS = [f"libs/{name}" for name in re.findall(r"set\(MLARM_KINDS (.*)\)", _BUILD)[0].split()]
_SPACE = "algebra surface stokes domains particles problem stepping meshes runfile config analysis"
SPACE = [f"libs/space/{name}" for name in _SPACE.split()]
# From the bottom up. A folder may include itself and the folders of earlier rows.
LEVELS = [
    ["libs/support"],
    ["libs/marching"],
    ["libs/storage"],
    ["libs/loop"],
    *([folder] for folder in SPACE),
    ["libs/geometry"],
    ["libs/stokes"],
    ["libs/particle", "libs/state"],
    ["libs/vesicle"],
    KINDS,
    ["libs/problem"],
    ["libs/stepping"],
    ["libs/stepping/fixed_step"],
    ["libs/stepping/fluid"],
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
PHYSICS = {"libs/marching", *SPACE[: SPACE.index("libs/space/meshes")]} | {
    folder for row in LEVELS[LEVEL_OF["libs/geometry"] : LEVEL_OF["libs/runfile"]] for folder in row
}
# In the other folders of the pipeline, the files for three dimensions are named surface_*.
WITH_SPACE = {*SPACE, "simulation", "include/mlarm", "apps"}
TESTED_END_TO_END = {"apps", "include"}
NOT_INSTALLED = {"datagen", "training", "apps"}
INTERNAL = "// Internal: this header may change in any release."


def includes_of(path: Path) -> list[str]:
    return re.findall(r'^#include "(.+)"', path.read_text(encoding="utf-8"), re.MULTILINE)


def include_faults(root: Path, path: Path) -> Iterator[str]:
    own = path.parent.relative_to(root).as_posix()
    is_for_surfaces = path.name.startswith("surface_") and not own.startswith("libs/")
    for name in includes_of(path):
        places = [base / name for base in (root, root / "libs", root / "include")]
        found = next((place for place in places if place.is_file()), None)
        folder = found.parent.relative_to(root).as_posix() if found else ""
        if folder not in LEVEL_OF:
            yield f"includes {name}, which is in none of the folders"
        elif folder != own and LEVEL_OF[folder] >= LEVEL_OF[own]:
            yield f"includes {name}, but {folder} is not below {own}"
        elif folder in SPACE and own not in WITH_SPACE and not is_for_surfaces:
            yield f"includes {name}, but two dimensions must not use three"
        elif own in PHYSICS and folder in ("libs/storage", "libs/loop"):
            yield f"includes {name}, but the physics must not use storage or the loop"


def faults_of_tests(root: Path) -> Iterator[str]:
    """The toy engine proves the seams only while it includes nothing from above the loop."""
    for name in sorted({folder.removeprefix("libs/").split("/")[0] for folder in LEVEL_OF}):
        if name not in TESTED_END_TO_END and not any(root.glob(f"tests/{name}/*_test.cpp")):
            yield f"tests/{name}: has no tests"
    for path in sorted(root.glob("tests/loop/*pp")):
        for name in includes_of(path):
            level = LEVEL_OF.get(f"libs/{name.rpartition('/')[0]}", len(LEVELS))
            is_helper = name.startswith(("tests/loop/", "tests/temporary_folder"))
            if level > LEVEL_OF["libs/loop"] and not is_helper:
                yield f"tests/loop/{path.name}: includes {name}, which is above the loop"


def imports_of(path: Path) -> Iterator[str]:
    """Those within functions count too. `from a import b` gives a.b, which may be a module."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (each.name for each in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{each.name}" for each in node.names)


def python_faults(root: Path) -> Iterator[str]:
    modules = {
        ".".join(path.relative_to(root / "python").with_suffix("").parts).removesuffix(
            ".__init__"
        ): path
        for path in (root / "python/mlarm").rglob("*.py*")
        if path.suffix in (".py", ".pyi")
    }
    graph = {
        name: {each if each in modules else each.rpartition(".")[0] for each in imports_of(path)}
        for name, path in modules.items()
    }
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as error:
        yield f"python/mlarm: these import each other: {', '.join(sorted(set(error.args[1])))}"


def promised_headers(root: Path) -> set[str]:
    """The public ones, those that a release installed, and the places that those have moved to."""
    moves = (root / "cmake/released_headers.txt").read_text(encoding="utf-8")
    return {
        "mlarm/mlarm.hpp",
        "mlarm/space.hpp",
        *includes_of(root / "include/mlarm/space.hpp"),
        *includes_of(root / "include/mlarm/mlarm.hpp"),
        *includes_of(root / "tests/released/api/headers.hpp"),
        *re.findall(r"\S+\.hpp", moves),
    }


def faults_in(root: Path) -> Iterator[str]:
    yield from faults_of_tests(root)
    yield from python_faults(root)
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
