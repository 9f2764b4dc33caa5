"""`mlarm emulate`."""

import argparse
import sys
import warnings
from pathlib import Path
from typing import Any

import yaml

from mlarm.emulating.making import emulate
from mlarm.errors import AccuracyWarning, InputError
from mlarm.picture_command import check_output, write_whole
from mlarm.sweep_command import add_running_options, client_of, measure_of
from mlarm.yaml_text import parse


def _ranges(assignments: list[str]) -> dict[str, Any]:
    ranges = {}
    for assignment in assignments:
        key, _, text = assignment.partition("=")
        if key in ranges:
            raise InputError(f"--vary {key}: is given twice")
        try:
            ranges[key] = parse(f"[{text.replace(':', ',')}]")
        except yaml.YAMLError as error:
            raise InputError(f"--vary {key}: '{text}' is no range, such as 1,10") from error
    return ranges


def emulate_command(words: list[str]) -> int:
    parser = argparse.ArgumentParser(
        "mlarm emulate",
        description="Learns how some measurements depend on up to six keys of a config. It writes "
        "the emulator, and beside it a picture of each measurement against each key.",
        epilog="Example: mlarm emulate cell.yaml --vary flow.rate=100,400 --measure angle",
    )
    parser.add_argument("config", type=Path)
    parser.add_argument("--vary", action="append", required=True, metavar="KEY=LOW,HIGH")
    add_running_options(parser)
    parser.add_argument("--tolerance", type=float, default=1e-2, help="a share of each spread")
    parser.add_argument("--most-runs", type=int, help="default: 20, and 60 for each key")
    parser.add_argument("--batch", type=int, help="runs at once; default: one for each CPU")
    parser.add_argument("--out", type=Path, help="default: the config's name, as .emulator")
    parser.add_argument("--overwrite", action="store_true", help="replace existing files")
    parser.add_argument("--strict", action="store_true", help="exit 3 after a warning")
    options = parser.parse_args(words)
    out = options.out or Path(options.config.stem + ".emulator")
    picture = Path(f"{out}.png")
    for path in (out, picture):
        check_output(path, options.config, options.overwrite)
    asked = (options.config, _ranges(options.vary), measure_of(options), options.tolerance)
    with (
        client_of(options) as client,
        warnings.catch_warnings(action="ignore", category=AccuracyWarning),
    ):
        emulator = emulate(
            *asked, client, options.folder, most_runs=options.most_runs, batch=options.batch
        )
    emulator.save(out, overwrite=options.overwrite)
    write_whole(picture, emulator.plot().savefig)
    for line in emulator.warnings:
        print(f"warning: {line}", file=sys.stderr)
    print(f"wrote {out} and {picture}, from {len(emulator.runs)} runs")
    if emulator.unseen_miss is not None:
        print(f"the last unseen runs were predicted to {emulator.unseen_miss:.2g} of the spread")
    return 3 if options.strict and emulator.warnings else 0
