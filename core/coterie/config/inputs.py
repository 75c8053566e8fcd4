"""The config's `input`: what to read, with which reader, and which columns play which part."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from coterie.config.document import Document, Key
from coterie.config.steps import Step, bind, find
from coterie.errors import InputError, PluginError, listing, suggest
from coterie.messages import warn
from coterie.model.sources import Axis, Source
from coterie.plugins.components import Reader
from coterie.plugins.registry import Registry

INPUT_KEYS = ("path", "dataset", "format", "nodes", "target", "truth", "id", "exclude")

# A config with a measure or a target is about a table, unless a graph reader is this sure.
_SURE = 0.9


@dataclass(frozen=True)
class Reading:
    """A file or data set, and the reader for it."""

    source: Source
    reader: Step[Reader]
    is_file: bool = True

    @property
    def files(self) -> list[Path]:
        companions = self.reader.component.companions
        with self.reader.blamed():
            return [self.source.path] * self.is_file + (
                companions(self.source) if companions else []
            )

    def resolved(self) -> dict[str, Any]:
        name = self.source.name
        origin = {"path": name, "format": self.reader.name} if self.is_file else {"dataset": name}
        parameters = self.reader.component.parameters
        # Options left to detection are many, and would bury the rest.
        options = self.reader.settings.items()
        return origin | {k: v for k, v in options if not (v is None is parameters[k].default)}


@dataclass(frozen=True)
class InputSpec:
    """`reading` is None for data given in Python. `target` and `truth` are names, or files."""

    reading: Reading | None
    nodes: Axis | None = None
    target: str | Reading | None = None
    truth: str | Reading | None = None
    id: str | None = None
    exclude: tuple[str, ...] = ()
    places: Mapping[str, str] = field(default_factory=dict)

    @property
    def readings(self) -> list[Reading]:
        return [r for r in (self.reading, self.target, self.truth) if isinstance(r, Reading)]

    @property
    def files(self) -> list[Path]:
        return [path for reading in self.readings for path in reading.files]

    def resolved(self) -> dict[str, Any]:
        roles = {key: getattr(self, key) for key in ("nodes", "target", "truth", "id")}
        data = self.reading.resolved() if self.reading else {}
        for key, value in roles.items():
            if value is not None:
                data[key] = value.resolved() if isinstance(value, Reading) else value
        return data | ({"exclude": list(self.exclude)} if self.exclude else {})


def input_spec(document: Document, registry: Registry, seed: int, in_memory: bool) -> InputSpec:
    given = document.data.get("input")
    if given is None or isinstance(given, str):
        document = document.under(Document({"input": {}}))
    given = document.mapping(("input",), "{path: data.csv}")
    if (nodes := given.get("nodes")) not in (None, "columns", "rows"):
        raise document.error(("input", "nodes"), f"It is {nodes!r}.", "Write columns or rows.")
    excluded = given.get("exclude")
    excluded = excluded if isinstance(excluded, list) else [excluded]
    spec = InputSpec(
        None,
        nodes,
        _labels(document, "target", registry),
        _labels(document, "truth", registry),
        _name(given.get("id"), document, ("input", "id")),
        tuple(filter(None, (_name(name, document, ("input", "exclude")) for name in excluded))),
        {key: document.where(("input", key)) for key in INPUT_KEYS},
    )
    options = {key: value for key, value in given.items() if key not in INPUT_KEYS}
    if in_memory:
        if "path" not in given and "dataset" not in given:
            document.mapping(("input",), "", INPUT_KEYS)
        return spec
    text = tuple(name for name in (spec.truth, spec.id, *spec.exclude) if isinstance(name, str))
    target = (spec.target,) if isinstance(spec.target, str) else ()
    source = Source("", seed, (*target, *text), text, nodes)
    tabular = bool(document.data.get("measure") or nodes or spec.target or spec.id)
    return replace(spec, reading=_reading(document, ("input",), source, options, tabular, registry))


def _name(value: Any, document: Document, key: Key) -> str | None:
    if value is None or type(value) in (str, int):
        return None if value is None else str(value)
    raise document.error(key, f"{value!r} is not a name.", "If it is one, put it in quotes.")


def label_file(document: Document, name: str) -> Path | None:
    """The file that `name` means. Without a dot or a slash it means a column, whatever exists."""
    path = document.path(name)
    return path if set(name) & set("./\\") and os.path.isfile(path) else None


def _labels(document: Document, role: str, registry: Registry) -> str | Reading | None:
    key = ("input", role)
    value = document.get(key)
    if not isinstance(value, dict):
        name = _name(value, document, key)
        if not (name and label_file(document, name)):
            return name
        value = {"path": name}
        document = document.with_value(key, value, document.places.get(key, ""))
    options = {name: option for name, option in value.items() if name not in ("path", "format")}
    return _reading(document, key, Source(""), options, False, registry)


def _reading(
    document: Document,
    key: Key,
    source: Source,
    options: dict[str, Any],
    tabular: bool,
    registry: Registry,
) -> Reading:
    path, dataset, format_ = (
        _name(document.get((*key, part)), document, (*key, part))
        for part in ("path", "dataset", "format")
    )
    for_labels = len(key) > 1
    readers = [r for r in registry.components(Reader) if (r.gives == "labels") == for_labels]
    if (path is None) == (dataset is None):
        cause = "Both a path and a data set are given." if path else "There is no input."
        raise document.error(key, cause, "Give one, like `input: {path: data.csv}`.")
    if dataset is not None:
        source = replace(source, name=dataset)
        known = {name: reader for reader in readers for name in reader.datasets}
        if dataset not in known:
            cause = f"There is no data set called '{dataset}'."
            raise document.error((*key, "dataset"), cause, suggest(dataset, known))
        reader = known[dataset]
    else:
        source = replace(source, name=str(_existing_file(document, (*key, "path"), str(path))))
        readers = [reader for reader in readers if not reader.datasets]
        if format_:
            reader = find(Reader, format_, document, (*key, "format"), registry)
            if reader not in readers:
                cause = f"The format '{format_}' does not read this kind of input."
                fix = f"Choose from: {listing(map(registry.unique_name, readers), 30)}."
                raise document.error((*key, "format"), cause, fix)
        else:
            reader = _detect(source, readers, set(options), tabular)
    for name in options:
        if name not in reader.parameters:
            cause = f"There is no key '{name}' for the format '{reader.name}'."
            raise document.error(
                (*key, name), cause, suggest(name, [*INPUT_KEYS, *reader.parameters])
            )
    step = replace(bind(reader, options, document, key, registry), where=source.name)
    return Reading(source, step, dataset is None)


def _existing_file(document: Document, key: Key, text: str) -> Path:
    path = document.path(text)
    if not os.path.isfile(path) and os.path.isfile(
        saved_on_windows := document.path(text.replace("\\", "/"))
    ):
        return saved_on_windows
    if not os.path.isfile(path):
        fix = "A path in a config is relative to the config's folder."
        if os.path.isdir(path.parent):
            nearest = suggest(path.name, (other.name for other in path.parent.iterdir()))
            fix = nearest if nearest.startswith("Did") and not os.path.isdir(path) else fix
        raise document.error(key, f"There is no file {path}.", fix)
    return path


def _detect(source: Source, readers: list[Reader], options: set[str], tabular: bool) -> Reader:
    candidates = [r for r in readers if source.suffix in r.suffixes]
    candidates = candidates or [r for r in readers if r.detect]
    candidates = [r for r in candidates if options <= set(r.parameters)] or candidates
    if len(candidates) == 1 and source.suffix in candidates[0].suffixes:
        return candidates[0]
    sureness = {reader: _sureness(reader, source) for reader in candidates}
    if tabular and any(r.gives == "table" and sure > 0 for r, sure in sureness.items()):
        sureness = {r: s for r, s in sureness.items() if r.gives == "table" or s >= _SURE}
    if not any(sureness.values()):
        fix = f"Set `format` to one of: {listing((r.name for r in readers), 30)}."
        raise InputError("No reader recognises this file.", fix, source.name)
    return max(sureness, key=sureness.__getitem__)


def _sureness(reader: Reader, source: Source) -> float:
    try:
        with Step(reader, reader.name, {}, {}, source.name).blamed():
            return float(reader.detect(source)) if reader.detect else 0.5
    except PluginError as error:  # one plugin's fault must not stop the others reading the file
        warn(str(error))
        return 0
