"""Turns a dictionary into the YAML that the compiled part reads."""

import json
import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from mlarm.errors import InputError
from mlarm.hooks import Flow

Config = Mapping[str, Any] | str | os.PathLike[str]

OUTLINE_LISTS = ("vesicles", "rigid_bodies", "drops", "walls", "pillars")


def plain(value: object, key: str) -> Any:
    """Lists, dictionaries, numbers and text alone. An array stands for a polygon in a list of
    outlines, and a complex number for [x, y]."""
    if isinstance(value, Mapping):
        return {str(name): plain(each, f"{key}.{name}") for name, each in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist(), key)
    if isinstance(value, list | tuple | range):
        items = [plain(each, f"{key}.{k}") for k, each in enumerate(value)]
        if key.rpartition(".")[2] not in OUTLINE_LISTS:
            return items
        return [{"polygon": each} if isinstance(each, list) else each for each in items]
    if isinstance(value, complex):
        return [value.real, value.imag]
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if value is None or isinstance(value, str | int | float):
        return value
    raise InputError(f"{key.lstrip('.')}: a {type(value).__name__} cannot be part of a config")


def as_text(value: object, key: str = "") -> str:
    """JSON is YAML too."""
    return json.dumps(plain(value, key), ensure_ascii=False)


@dataclass(frozen=True)
class Source:
    """A config, ready for the compiled part."""

    text: str | None  # None for that of the file
    file: Path  # other files are sought beside it
    changes: list[str]
    flow: Flow | None


def source_of(config: Config | Source, changes: Mapping[str, Any] | None) -> Source:
    if isinstance(config, Source):
        return config
    changed = dict(changes or {})
    flow = config.get("flow") if isinstance(config, Mapping) else None
    flow = changed.get("flow", flow)
    if callable(flow):
        changed["flow"] = {"type": "quiescent"}
    words = [f"{key}={as_text(value, key)}" for key, value in changed.items()]
    function = flow if callable(flow) else None
    if isinstance(config, str | os.PathLike):
        return Source(None, Path(config), words, function)
    if not isinstance(config, Mapping):
        raise InputError(f"a config is a dictionary or a path, not a {type(config).__name__}")
    given = {**config, "flow": {}} if callable(config.get("flow")) else config
    return Source(as_text(given), Path("config"), words, function)
