"""What the commands that draw a run have in common."""

import argparse
import errno
import os
import re
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from matplotlib.backend_bases import FigureCanvasBase

from mlarm.errors import InputError


def picture_parser(description: str | None, suffix: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("run", type=Path, help="a run file from simulate")
    parser.add_argument("--out", type=Path, help=f"default: the run's name, as {suffix}")
    parser.add_argument("--overwrite", action="store_true", help="replace an existing file")
    parser.set_defaults(suffix=suffix)
    return parser


def counted(counts: dict[str, int]) -> str:
    """Such as "3 vesicles, 1 drop"."""
    words = [
        f"{count} {re.sub('ies$', 'ys', name)[:-1] if count == 1 else name}"
        for name, count in counts.items()
    ]
    return ", ".join(words).replace("_", " ")


def still_name(out: Path) -> Path:
    """A name without a suffix gets .png."""
    kinds = FigureCanvasBase.get_supported_filetypes()
    if not out.suffix:
        return out.with_name(out.name.rstrip(".") + ".png")
    if out.suffix[1:].lower() not in kinds:
        raise ValueError(f"{out}: a picture's name must end in one of .{', .'.join(kinds)}")
    return out


def check_output(out: Path, run: Path, overwrite: bool) -> None:
    if not out.exists():
        return
    if not out.is_file():
        raise InputError(f"{out} is not a regular file; name a file to write")
    if run.exists() and out.samefile(run):
        raise InputError(f"--out: {run} is the run itself, or another input")
    if not overwrite:
        raise InputError(f"{out} exists; pass --overwrite to replace it")


def write_whole(out: Path, write: Callable[[Path], object]) -> None:
    """The file is replaced only once the new one is complete and on the disk."""
    target = out.resolve()
    target.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".partial-", dir=target.parent) as folder:
        partial = Path(folder, "picture" + out.suffix)
        write(partial)
        with partial.open("rb+") as file:
            os.fsync(file)
        partial.replace(target)


def write_picture(
    parser: argparse.ArgumentParser,
    write: Callable[[argparse.Namespace, Path], None],
    checked_name: Callable[[Path], Path] = still_name,
) -> None:
    """Calls `write` with the options and the file to write. Bad input exits with status 2."""
    options = parser.parse_args()
    out = options.out or options.run.with_suffix(options.suffix)
    try:
        if out.is_file() or not out.exists():  # a device must not become a new name beside it
            out = checked_name(out)
        check_output(out, options.run, options.overwrite)
        write_whole(out, lambda partial: write(options, partial))
    except ValueError as error:
        print(f"{Path(parser.prog).stem}: {error}", file=sys.stderr)
        sys.exit(2)
    except OSError as error:
        cause = error.strerror or error
        print(f"{Path(parser.prog).stem}: {out}: cannot be written: {cause}", file=sys.stderr)
        sys.exit(1 if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO) else 2)
    print(f"wrote {out}")
