"""All that the cases of a sweep depend on, as it is when the sweep begins."""

import hashlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import yaml

from mlarm import _core
from mlarm.configs import Config, Source, as_text, plain, source_of
from mlarm.errors import InputError
from mlarm.yaml_text import parse_as_words


def _content(path: Path) -> bytes:
    """Of a file, or in short of a model's folder."""
    if not path.is_dir():
        return path.read_bytes() if path.is_file() else b""
    files = sorted(each for each in path.iterdir() if each.is_file() and each.suffix != ".lock")
    return b"".join(each.name.encode() + _digest(each.read_bytes()) for each in files)


def _digest(content: bytes) -> bytes:
    return hashlib.sha256(content).digest()


def _named_files(value: object) -> Iterator[str]:
    if isinstance(value, dict):
        yield from (str(value[key]).strip() for key in ("file",) if key in value)
        yield from _named_files(list(value.values()))
    elif isinstance(value, list):
        for each in value:
            yield from _named_files(each)


@dataclass(frozen=True)
class Case:
    """It means the same in any process, whatever its working folder."""

    source: Source
    name: str  # it differs if the config does, or a file or a model that this names
    digests: dict[Path, bytes]  # of those

    def check_inputs(self) -> None:
        for path, digest in self.digests.items():
            if _digest(_content(path)) != digest:
                raise InputError(f"{path}: this input has changed since the sweep began")


class Inputs:
    """Reads the config, and each file that it names, once."""

    def __init__(self, config: Config) -> None:
        self._contents: dict[Path, tuple[bytes, bytes]] = {}
        self._config = source = source_of(config, {})
        self._file = source.file.absolute()
        if source.text is not None:
            self.text, self._bytes = source.text, source.text.encode()
        elif not self._file.is_file():
            raise InputError(f"{self._file}: there is no such file")
        else:
            self.text, self._bytes = _core.read_config(self._file)
        try:
            self._tree = parse_as_words(self.text)
        except yaml.YAMLError as error:
            raise InputError(f"{self._file}: not valid YAML: {error}") from error

    @property
    def has_three_dimensions(self) -> bool:
        return isinstance(self._tree, dict) and str(self._tree.get("dimension")).startswith("3")

    def _model(self, changes: Mapping[str, Any]) -> Path | None:
        """Its folder, unless it is a shipped one."""
        own = self._tree.get("model") if isinstance(self._tree, dict) else None
        name = plain(changes.get("model", own), "model")
        if not isinstance(name, str) or name.strip().lower() in ("fast", "paper"):
            return None
        folders = (self._file.parent / name.strip(), Path(name.strip()).absolute())
        return next((each for each in folders if each.is_dir()), None)

    def case(self, changes: Mapping[str, Any]) -> Case:
        flow = self._config.flow
        source = source_of({}, ({"flow": flow} if flow else {}) | dict(changes))
        source = replace(source, text=self.text, file=self._file)
        changed = [
            {key.rpartition(".")[2]: each} for key, each in changes.items() if not callable(each)
        ]
        paths = [
            self._file.parent / name for name in _named_files([self._tree, plain(changed, "")])
        ]
        model = self._model(changes)
        paths += [model] if model else []
        name = hashlib.sha256(self._bytes + repr((source.changes, _core.version)).encode())
        for path in paths:
            if path not in self._contents:
                content = _content(path)
                self._contents[path] = content, _digest(content)
            name.update(self._contents[path][0])
        if model:
            source = replace(source, changes=[*source.changes, f"model={as_text(model)}"])
        return Case(
            source, name.hexdigest()[:20], {each: self._contents[each][1] for each in paths}
        )
