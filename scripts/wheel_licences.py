"""Adds to an unpacked wheel the licence of each library in it, and states their terms.

Usage: wheel_licences.py WHEEL_FOLDER LINKED COMPILED_IN

LINKED lists the paths of the module's shared libraries, and COMPILED_IN a header of each library
that has no other part. The licences are those of the Debian or conda packages that own these files.
"""

import json
import re
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

# Debian states terms in prose, so here they are in SPDX, by source package. Any other package gets
# a LicenseRef, whose text is its copyright file.
DEBIAN_TERMS = {
    "assimp": "BSD-3-Clause AND BSL-1.0 AND MIT AND Zlib",
    "bzip2": "bzip2-1.0.6",
    "cli11": "BSD-3-Clause",
    "draco": "Apache-2.0",
    "eigen3": "MPL-2.0",
    "fftw3": "GPL-2.0-or-later",
    "fmtlib": "MIT",
    "gcc-12": "GPL-3.0-or-later WITH GCC-exception-3.1 AND LGPL-2.1-or-later",  # libquadmath
    "highway": "Apache-2.0",
    "libaec": "BSD-2-Clause",
    "libmatio": "BSD-2-Clause",
    "libzip": "BSD-3-Clause",
    "openblas": "BSD-3-Clause",
    "openssl": "Apache-2.0",
    "yaml-cpp": "MIT",
    "zlib": "Zlib",
}
OWN_LIBRARY = "libmlarm_offline"

SUMMARY = """\
The terms of this wheel

mlarm's own code and models are under the BSD 3-Clause licence, in LICENSE. This wheel also holds
the libraries below. Each has its licence in the folder of its name.

One of them, FFTW, is under the GNU General Public License, version 2 or later, and others are under
terms that agree only with version 3. So you may pass this wheel on under version 3 or later, and
must then offer the source of mlarm and of these libraries. None of them was changed, but for the
names and search paths that keep them apart from those of your system.

"""


@dataclass(frozen=True)
class Package:
    name: str
    terms: str
    source: str  # how to get it
    texts: tuple[Path, ...]


def output_of(*command: str) -> str:
    if shutil.which(command[0]) is None:
        return ""
    return subprocess.run(command, capture_output=True, text=True, check=False).stdout


def debian_package(file: Path) -> Package | None:
    # dpkg knows some files of /usr/lib only by their older path, in /lib.
    owners = output_of("dpkg-query", "--search", str(file), str(file).removeprefix("/usr"))
    if not owners:
        return None
    owner = owners.partition(": ")[0]
    fields = "--showformat=${Package} ${source:Package} ${source:Version}"
    binary, source, version = output_of("dpkg-query", "--show", fields, owner).split()
    notice = Path("/usr/share/doc", binary, "copyright")
    if not notice.is_file():
        return None
    named = re.findall(r"/usr/share/common-licenses/[\w.-]*\w", notice.read_text(errors="replace"))
    texts = [notice, *(Path(each) for each in sorted(set(named)) if Path(each).is_file())]
    terms = DEBIAN_TERMS.get(source, f"LicenseRef-{source.replace('+', 'p')}")
    return Package(source, terms, f"apt-get source {source}={version}", tuple(texts))


def conda_package(file: Path) -> Package | None:
    prefix = next((folder for folder in file.parents if (folder / "conda-meta").is_dir()), None)
    if prefix is None:
        return None
    for path in (prefix / "conda-meta").glob("*.json"):
        record = json.loads(path.read_text())
        if file.relative_to(prefix).as_posix() not in record["files"]:
            continue
        kept = Path(
            record.get("extracted_package_dir") or record["link"]["source"], "info/licenses"
        )
        texts = tuple(each for each in sorted(kept.rglob("*")) if each.is_file())
        source = f"conda-forge's recipe of {record['name']} {record['version']}"
        terms = record.get("license", "")
        if not re.fullmatch(r"[\w.()-]+( (AND|OR|WITH) [\w.()-]+)*", terms):
            terms = f"LicenseRef-{record['name'].replace('_', '-')}"
        return Package(record["name"], terms, source, texts) if texts else None
    return None


def origins(wheel: Path, linked: list[Path]) -> dict[str, Path]:
    """Where each bundled library was copied from. auditwheel has put a hash into its name."""
    by_name = {path.resolve().name: path.resolve() for path in linked}
    return {
        each.name: by_name[re.sub(r"(-[0-9a-f]{8})+(?=\.)", "", each.name, count=1)]
        for each in sorted(wheel.glob("mlarm.libs/*"))
        if not each.name.startswith(OWN_LIBRARY)
    }


def state_terms(info: Path, terms: set[str]) -> None:
    head, _, body = (info / "METADATA").read_text().partition("\n\n")
    lines = [line for line in head.split("\n") if not line.startswith("License")]
    parts = {
        part
        for each in terms
        for part in ([f"({each})"] if " OR " in each else each.split(" AND "))
    }
    lines.append("License-Expression: " + " AND ".join(sorted(parts)))
    texts = (path for path in sorted((info / "licenses").rglob("*")) if path.is_file())
    lines += [f"License-File: {path.relative_to(info / 'licenses')}" for path in texts]
    (info / "METADATA").write_text("\n".join(lines) + "\n\n" + body)


def add_licences(wheel: Path, files: dict[str, Path]) -> None:
    (info,) = wheel.glob("mlarm-*.dist-info")
    held: dict[Package | None, list[str]] = {}
    found: dict[str, Package] = {}
    for name, file in files.items():
        package = conda_package(file) or debian_package(file)
        held.setdefault(package and found.setdefault(package.name, package), []).append(name)
    summary = SUMMARY + "nanobind and robin-map: BSD-3-Clause and MIT\n  in the module itself\n"
    terms = {"BSD-3-Clause", "MIT", "GPL-3.0-or-later"}
    for package in sorted(found.values(), key=lambda each: each.name):
        folder = info / "licenses" / package.name
        folder.mkdir(exist_ok=True)
        for text in package.texts:
            taken = (folder / text.name).exists()
            shutil.copyfile(
                text, folder / (f"{text.parent.name}-{text.name}" if taken else text.name)
            )
        summary += f"{package.name}: {package.terms}\n  {', '.join(held[package])}\n"
        summary += f"  source: {package.source}\n"
        terms.add(package.terms)
    if None in held:
        lacking = f"No licence was found for {', '.join(held[None])}. Do not pass this wheel on."
        print("warning:", lacking, file=sys.stderr)
        summary += f"\n{lacking}\n"
        terms.add("LicenseRef-unknown")
    (info / "licenses/NOTICE").write_text(summary)
    state_terms(info, terms)


if __name__ == "__main__":
    folder, linked, compiled_in = map(Path, sys.argv[1:])
    libraries = origins(folder, [Path(line) for line in linked.read_text().splitlines()])
    headers = [Path(line).resolve() for line in compiled_in.read_text().splitlines()]
    add_licences(folder, libraries | {f"{each.parent.name} headers": each for each in headers})
