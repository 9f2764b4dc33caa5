"""Reads YAML as the compiled part does."""

import re
from typing import Any

import yaml


def parse(text: str | bytes) -> Any:
    """PyYAML alone would take a number such as 1e-4 for a word."""
    loader: Any = type("Loader", (yaml.SafeLoader,), {})
    exponent = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)[eE][-+]?\d+$")
    loader.add_implicit_resolver("tag:yaml.org,2002:float", exponent, list("-+0123456789."))
    return yaml.load(text, loader)
