"""`mlarm fit`."""

import argparse
import sys
import warnings
from pathlib import Path

from mlarm.csv_output import write_table
from mlarm.errors import AccuracyWarning, InputError
from mlarm.fits import fit
from mlarm.picture_command import check_output, still_name, write_whole


def fit_command(words: list[str]) -> int:
    parser = argparse.ArgumentParser(
        "mlarm fit",
        description="Finds unknown values from measured data, and writes them as a CSV table with "
        "their 95 % intervals.",
        epilog="Example: mlarm fit tweezers stretch.csv --unknown shear_modulus --plot fit.png",
    )
    parser.add_argument(
        "files", nargs="+", metavar="EMULATOR DATA", help="an emulator and its data, or more pairs"
    )
    parser.add_argument("--unknown", "--unknowns", action="extend", nargs="+", required=True)
    parser.add_argument("--each", action="store_true", help="fit every row alone")
    parser.add_argument("--decimal", choices=".,", metavar="MARK", help="of the data: . or ,")
    parser.add_argument("--out", type=Path, help="default: standard output")
    parser.add_argument("--plot", type=Path, help="a picture of the fit over the data")
    parser.add_argument("--overwrite", action="store_true", help="replace existing files")
    parser.add_argument("--strict", action="store_true", help="exit 3 after a warning")
    options = parser.parse_args(words)
    if len(options.files) % 2:
        raise InputError("give a file of data after each emulator")
    try:
        picture = options.plot and still_name(options.plot)
    except ValueError as error:
        raise InputError(f"--plot: {error}") from error
    for out in filter(None, (options.out, picture)):
        for name in options.files:
            check_output(out, Path(name), options.overwrite)
    asked = (options.files[::2], options.files[1::2], options.unknown)
    with warnings.catch_warnings(action="ignore", category=AccuracyWarning):
        result = fit(*asked, each=options.each, decimal=options.decimal)
    write_table(result.table, options.out)
    if picture:
        write_whole(picture, result.plot().savefig)
    for line in result.warnings:
        print(f"warning: {line}", file=sys.stderr)
    return 3 if options.strict and result.warnings else 0
