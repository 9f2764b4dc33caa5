"""The `mlarm` command."""

import importlib
import signal
import sys

from mlarm.errors import InputError, RunFailure

USAGE = """usage: mlarm COMMAND ...

  simulate   runs a config
  analyze    measures, exports or draws a run
  convert    turns a drawing or an image into CSV, and draws what it read
  sweep      runs a config for every combination of some values
  emulate    learns how a config's measurements depend on some of its keys
  fit        finds unknown values from measured data, through an emulator

'mlarm COMMAND --help' lists the options."""
IN_PYTHON = {
    "convert": "convert",
    "sweep": "sweep_command",
    "emulate": "emulate_command",
    "fit": "fit_command",
}


def run(name: str, words: list[str]) -> int:
    from mlarm import _core

    if name in ("simulate", "analyze"):
        signal.signal(signal.SIGINT, signal.SIG_DFL)  # the compiled part has its own handling
        return _core.run_command(name, words)
    if name in IN_PYTHON:
        module = importlib.import_module(f"mlarm.{name}_command")
        return int(getattr(module, IN_PYTHON[name])(words))
    is_known = name in ("--version", "--help", "-h")
    text = f"mlarm {_core.version}" if name == "--version" else USAGE
    print(text, file=sys.stdout if is_known else sys.stderr)
    return 0 if is_known else 2


def main() -> None:
    name, *words = sys.argv[1:] or [""]
    try:
        sys.exit(run(name, words))
    except (InputError, OSError, RunFailure) as error:
        print(f"mlarm {name}: {error}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
    except KeyboardInterrupt:
        sys.exit(f"mlarm {name}: interrupted")
