"""What the commands that draw a run have in common."""

import argparse
import sys
from collections.abc import Callable
from pathlib import Path


def picture_parser(description: str | None, suffix: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("run", type=Path, help="a run file from simulate")
    parser.add_argument("--out", type=Path, help=f"default: the run's name, as {suffix}")
    parser.add_argument("--overwrite", action="store_true", help="replace an existing file")
    parser.set_defaults(suffix=suffix)
    return parser


def write_picture(
    parser: argparse.ArgumentParser, write: Callable[[argparse.Namespace, Path], None]
) -> None:
    """Calls `write` with the options and the file to write. Bad input exits with status 2."""
    options = parser.parse_args()
    out = options.out or options.run.with_suffix(options.suffix)
    try:
        if out.exists() and not options.overwrite:
            raise ValueError(f"{out} exists; pass --overwrite to replace it")
        write(options, out)
    except (ValueError, OSError) as error:
        print(f"{Path(parser.prog).stem}: {error}", file=sys.stderr)
        sys.exit(2)
    print(f"wrote {out}")
