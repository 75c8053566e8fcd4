"""The YAML files that hold every default which names a method."""

from __future__ import annotations

import functools
from pathlib import Path

from coterie.config.document import Document
from coterie.config.yaml_text import read_document


@functools.cache
def preset(name: str) -> Document:
    document = read_document(Path(__file__).parent.parent / "presets" / f"{name}.yaml")
    return Document.of(document.data)
