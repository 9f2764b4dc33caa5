"""Reads YAML as the compiled part does."""

import re
from typing import Any

import yaml

# PyYAML alone would take 1e-4 for a word, 050 for 40, and 1:30 for 90.
_NUMBER = re.compile(r"[-+−]?(\d+\.?\d*|\.\d+)([eEdD][-+−]?\d+)?$")
_AS_USUAL = tuple(f"tag:yaml.org,2002:{name}" for name in ("bool", "null", "merge"))


def _number(_: object, node: Any) -> int | float:
    text = node.value.replace("−", "-").lower().replace("d", "e")
    return int(text) if text.lstrip("+-").isdigit() else float(text)


def parse(text: str | bytes) -> Any:
    usual = {
        first: [each for each in resolvers if each[0] in _AS_USUAL]
        for first, resolvers in yaml.SafeLoader.yaml_implicit_resolvers.items()
    }
    loader: Any = type("Loader", (yaml.SafeLoader,), {"yaml_implicit_resolvers": usual})
    loader.add_implicit_resolver("!number", _NUMBER, list("-+−0123456789."))
    loader.add_constructor("!number", _number)
    return yaml.load(text, loader)


def parse_as_words(text: str) -> Any:
    """Every single value stays text, as the name of a file or a layer must."""
    return yaml.load(text.replace("\t", " "), yaml.BaseLoader)
