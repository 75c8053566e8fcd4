"""Options that several commands share."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from coterie.config.grid import Setting
from coterie.config.yaml_text import parse_setting
from coterie.plugins.registry import Registry

Out = Annotated[
    Path | None, typer.Option(metavar="DIR", help="Where to write. Default: results/NAME.")
]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Override a config key: measure.bins=4."),
]
PluginsDirs = Annotated[
    list[Path] | None,
    typer.Option("--plugins-dir", metavar="DIR", help="Load the Python files here as plugins."),
]
Disabled = Annotated[
    list[str] | None,
    typer.Option("--disable-plugin", metavar="NAME", help="Leave this plugin unloaded."),
]


def registry_from(folders: Sequence[Path] | None, disabled: Sequence[str] | None) -> Registry:
    return Registry.installed(disabled or (), folders or ())


def parse_settings(settings: Sequence[str] | None) -> list[Setting]:
    return [Setting(*parse_setting(setting), f"--set {setting}") for setting in settings or ()]


def output_folder(out: Path | None, source: Path) -> Path:
    return out or Path("results") / Path(source.name.removesuffix(".gz")).stem
