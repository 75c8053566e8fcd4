"""Writes a new plugin's package from the templates beside this file."""

from __future__ import annotations

import re
from pathlib import Path
from string import Template

from coterie.errors import InputError
from coterie.plugins.catalogue import everything
from coterie.plugins.hookspecs import API_VERSION
from coterie.plugins.registry import Registry
from coterie.version import __version__

_TEMPLATES = Path(__file__).parent


def write_plugin(name: str, kind: str, folder: Path, registry: Registry) -> Path:
    """Write the package into `folder`, and return the path of its module."""
    if not re.fullmatch(r"[A-Za-z]([A-Za-z0-9_-]*[A-Za-z0-9])?", name):
        fix = "Use letters, digits, _ and -, starting with a letter."
        raise InputError(f"'{name}' cannot name a component.", fix)
    stem = name.lower().replace("-", "_")
    rivals = [c.provider for c in everything(registry) if (c.kind, c.name) == (kind, name)]
    rivals += [provider for provider in registry.providers if provider.plugin == stem]
    if rivals:
        raise InputError(f"The name '{name}' is taken by {rivals[0]}.", "Choose another.")
    package = f"coterie_{stem}"
    values = {
        "name": name,
        "kind": kind,
        "stem": stem,
        "package": package,
        "distribution": package.replace("_", "-"),
        "api": API_VERSION,
        "version": __version__,
    }
    module = folder / "src" / package / "__init__.py"
    files = {
        module: f"{kind}.py",
        folder / "example.yaml": f"{kind}.yaml",
        folder / "tests" / f"test_{stem}.py": "test.py",
        folder / "pyproject.toml": "pyproject.toml",
        folder / "README.md": "README.md",
    }
    for path in files:
        if path.exists():
            raise InputError(
                "This file already exists.", "Choose another folder with --out.", str(path)
            )
    for path, template in files.items():
        text = (_TEMPLATES / f"{template}.template").read_text(encoding="utf-8")
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(Template(text).substitute(values), encoding="utf-8")
        except OSError as error:
            cause = f"It cannot be written: {error.strerror}."
            raise InputError(cause, "Choose another folder with --out.", str(path)) from None
    return module
