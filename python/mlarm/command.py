"""The `mlarm` command."""

import signal
import sys

from mlarm.errors import InputError

USAGE = """usage: mlarm COMMAND ...

  simulate   runs a config
  analyze    measures, exports or draws a run
  convert    turns a drawing or an image into CSV, and draws what it read
  sweep      runs a config for every combination of some values

'mlarm COMMAND --help' lists the options."""


def run(name: str, words: list[str]) -> int:
    from mlarm import _core

    if name in ("simulate", "analyze"):
        signal.signal(signal.SIGINT, signal.SIG_DFL)  # the compiled part has its own handling
        return _core.run_command(name, words)
    if name == "convert":
        from mlarm.convert_command import convert

        return convert(words)
    if name == "sweep":
        from mlarm.sweep_command import sweep_command

        return sweep_command(words)
    is_known = name in ("--version", "--help", "-h")
    text = f"mlarm {_core.version}" if name == "--version" else USAGE
    print(text, file=sys.stdout if is_known else sys.stderr)
    return 0 if is_known else 2


def main() -> None:
    name, *words = sys.argv[1:] or [""]
    try:
        sys.exit(run(name, words))
    except (InputError, OSError) as error:
        print(f"mlarm {name}: {error}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
    except KeyboardInterrupt:
        sys.exit(f"mlarm {name}: interrupted")
