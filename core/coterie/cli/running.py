"""`coterie run` and `coterie check`."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from coterie.cli.display import print_result
from coterie.cli.options import (
    Disabled,
    Out,
    PluginsDirs,
    Settings,
    output_folder,
    registry_from,
    with_settings,
)
from coterie.cli.terminal import say
from coterie.config.document import Document
from coterie.config.pipeline import validate
from coterie.config.yaml_text import read_document
from coterie.errors import counted
from coterie.model.sources import GraphData, TableData
from coterie.plugins.registry import Registry
from coterie.resources import limited
from coterie.results.result import Result
from coterie.results.saving import check_folder, default_writers
from coterie.running.reading import load_input
from coterie.running.runner import check_against_input, run_pipeline, timed

ConfigFile = Annotated[Path, typer.Argument(metavar="CONFIG", help="A YAML config.")]
InputFile = Annotated[
    Path | None, typer.Option("--input", metavar="FILE", help="Read this in place of the config's.")
]


def _document(config: Path, input_file: Path | None, settings: Sequence[str] | None) -> Document:
    document = read_document(config)
    if input_file:
        document = document.with_value(("input", "path"), str(input_file.absolute()), "--input")
    return with_settings(document, settings)


def run_and_save(
    document: Document,
    registry: Registry,
    folder: Path,
    show: Callable[[Result], None] = print_result,
    data: TableData | GraphData | None = None,
) -> None:
    """Run one config, print the result and write it. `data` is its input, if already read."""
    checked = timed(lambda: validate(document, registry))
    pipeline = checked.value
    writers = default_writers(registry) if pipeline.write is None else pipeline.write
    files = [
        name for step in writers if step.component.of == "run" for name in step.component.files
    ]
    check_folder(folder, files, pipeline.files)
    result = run_pipeline(pipeline, data)
    result = replace(result, writers=writers, warnings=[*checked.warnings, *result.warnings])
    with limited(pipeline.threads, pipeline.memory_bytes):
        written = result.save(folder)
    show(result)
    say(f"Wrote {', '.join(path.name for path in written)} in {folder}")


def run(
    config: ConfigFile,
    input_file: InputFile = None,
    out: Out = None,
    settings: Settings = None,
    plugins_dirs: PluginsDirs = None,
    disabled: Disabled = None,
) -> None:
    """Run a config: one clustering, or a comparison."""
    document = _document(config, input_file, settings)
    run_and_save(document, registry_from(plugins_dirs, disabled), output_folder(out, config))


def check(
    config: ConfigFile,
    input_file: InputFile = None,
    settings: Settings = None,
    plugins_dirs: PluginsDirs = None,
    disabled: Disabled = None,
) -> None:
    """Validate a config and read its input, without clustering."""
    document = _document(config, input_file, settings)
    pipeline = validate(document, registry_from(plugins_dirs, disabled))
    with limited(pipeline.threads, pipeline.memory_bytes):
        loaded = load_input(pipeline.input)
    check_against_input(pipeline, loaded)
    steps = " -> ".join(step.name for step in pipeline.methods)
    print(f"{config} is valid: {counted(len(loaded.names), 'node')}; {steps}")
