"""`coterie select`: feature selection with no config."""

from __future__ import annotations

from collections import Counter
from pathlib import Path
from typing import Annotated

import typer

from coterie.cli.display import print_scores, print_table
from coterie.cli.options import (
    Disabled,
    Out,
    PluginsDirs,
    Settings,
    output_folder,
    parse_settings,
    registry_from,
)
from coterie.cli.running import run_and_save
from coterie.cli.terminal import printable
from coterie.config.document import Document
from coterie.config.grid import Setting, applied
from coterie.config.presets import preset
from coterie.errors import counted, listing
from coterie.results.result import Result
from coterie.results.saving import default_writers
from coterie.selection import selection_preset, stands_for, with_k

_FEATURES_SHOWN = 50


def print_selection(result: Result) -> None:
    chosen = stands_for(result)
    print(f"Selected {len(chosen):,} of {counted(len(result.labels), 'feature')}\n")
    relevance = ["relevance"] if result.relevance else []
    rows = [
        (name, *(f"{result.relevance[name]:.4f}" for _ in relevance), listing(others) or "-")
        for name, others in list(chosen.items())[:_FEATURES_SHOWN]
    ]
    print_table(("feature", *relevance, "stands for"), rows)
    if len(chosen) > _FEATURES_SHOWN:
        print(f"... and {len(chosen) - _FEATURES_SHOWN:,} more, in clusters.csv")
    for note, count in Counter(result.notes.values()).most_common(5):
        print(printable(f"{count:,} left out: {note}"))
    print_scores(result)


def select(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A table.")],
    target: Annotated[
        str | None,
        typer.Option(
            metavar="COLUMN", help="What to predict. With none, redundant columns are dropped."
        ),
    ] = None,
    k: Annotated[
        int | None,
        typer.Option("--k", metavar="N", min=1, help="How many to keep. Default: chosen for you."),
    ] = None,
    out: Out = None,
    settings: Settings = None,
    plugins_dirs: PluginsDirs = None,
    disabled: Disabled = None,
) -> None:
    """Select a table's features, and show which others each stands for."""
    registry = registry_from(plugins_dirs, disabled)
    given = [Setting(("input", "path"), str(file), "FILE")]
    if target is not None:
        given.append(Setting(("input", "target"), target, "--target"))
    given += parse_settings(settings)
    inputs = applied(Document({}), [setting for setting in given if setting.key[0] == "input"])
    config = selection_preset(inputs.get(("input", "target")) is not None)
    document = with_k(applied(Document.of(config, "the preset"), given), k, "--k")
    if "write" not in document.data:
        usual = [step.name for step in default_writers(registry) if step.component.of == "run"]
        writers = [*usual, *preset("select").data["write"]]
        document = document.with_value(("write",), writers, "the preset")
    run_and_save(document, registry, output_folder(out, file), print_selection)
