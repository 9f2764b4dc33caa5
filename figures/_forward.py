"""Keeps the scripts of this folder working, now that they are in python/mlarm/ and studies/.

Every other file here is a link to this one, which runs or imports the module of the link's name.
"""

import importlib
import runpy
import sys
from pathlib import Path

IN_PACKAGE = {name: name for name in ("movie", "picture_command", "plot", "run_file", "snapshot")}
IN_PACKAGE["tables"] = "programs"

name = Path(__file__).stem
module = f"mlarm.{IN_PACKAGE[name]}" if name in IN_PACKAGE else name
root = Path(__file__).resolve().parents[1]
sys.path[:0] = [str(root / "python"), str(root / "studies")]
if __name__ == "__main__":
    runpy.run_module(module, run_name="__main__", alter_sys=True)
else:
    del sys.modules[__name__]  # or a study of this name would find the link again
    sys.modules[__name__] = importlib.import_module(module)
