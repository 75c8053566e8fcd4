"""`coterie run` and `coterie check`."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from coterie.cli.display import print_comparison, print_result
from coterie.cli.options import (
    Disabled,
    Out,
    PluginsDirs,
    Settings,
    output_folder,
    parse_settings,
    registry_from,
)
from coterie.cli.terminal import say
from coterie.config.document import Document
from coterie.config.grid import Setting, applied, comparison_key, expand
from coterie.config.pipeline import validate
from coterie.config.yaml_text import read_document
from coterie.errors import counted
from coterie.messages import Recorder, current_listener
from coterie.model.sources import GraphData, TableData
from coterie.plugins.registry import Registry
from coterie.resources import limited
from coterie.results.result import Result
from coterie.results.saving import check_writers, default_writers
from coterie.running.reading import load_input
from coterie.running.runner import check_against_input, run_pipeline

ConfigFile = Annotated[Path, typer.Argument(metavar="CONFIG", help="A YAML config.")]
InputFile = Annotated[
    Path | None, typer.Option("--input", metavar="FILE", help="Read this in place of the config's.")
]


def _overrides(input_file: Path | None, settings: Sequence[str] | None) -> list[Setting]:
    file = [Setting(("input", "path"), str(input_file.absolute()), "--input")] if input_file else []
    return file + parse_settings(settings)


def run_and_save(
    document: Document,
    registry: Registry,
    folder: Path,
    show: Callable[[Result], None] = print_result,
    data: TableData | GraphData | None = None,
) -> None:
    """Run one config, print the result and write it. `data` is its input, if already read."""
    if key := comparison_key(document):
        fix = "Put it in a config, and give that to `coterie run`."
        raise document.error(key, "This command makes one run, not a comparison.", fix)
    pipeline = validate(document, registry)
    writers = default_writers(registry) if pipeline.write is None else pipeline.write
    check_writers(folder, "run", writers, pipeline.files)
    result = run_pipeline(pipeline, data)
    heard = current_listener()
    if isinstance(heard, Recorder):  # it also has what was said while checking and reading
        result = replace(result, warnings=list(heard.warnings), remarks=list(heard.remarks))
    result = replace(result, writers=writers)
    with limited(pipeline.threads, pipeline.memory_bytes):
        written = result.save(folder)
    show(result)
    say(f"Wrote {', '.join(path.name for path in written)} in {folder}")


def run(
    config: ConfigFile,
    input_file: InputFile = None,
    out: Out = None,
    settings: Settings = None,
    jobs: Annotated[
        int, typer.Option(metavar="N", min=1, help="Processes for a comparison's runs.")
    ] = 1,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Work on this Dask cluster.")
    ] = None,
    plugins_dirs: PluginsDirs = None,
    disabled: Disabled = None,
) -> None:
    """Run a config: one clustering, or a comparison."""
    document, overrides = read_document(config), _overrides(input_file, settings)
    registry, folder = registry_from(plugins_dirs, disabled), output_folder(out, config)
    if comparison_key(document, overrides):
        from coterie.comparing.driver import run_grid

        grid = expand(document, overrides, registry)
        comparison = run_grid(grid, registry, folder, jobs, scheduler, keep_edges=False)
        print_comparison(comparison)
        say(f"Wrote the comparison and its runs in {folder}")
        raise typer.Exit(int(any(run.status != "ok" for run in comparison.runs)))
    with ExitStack() as stack:
        if scheduler:
            from coterie.comparing.dask_cluster import DaskCluster

            stack.enter_context(stack.enter_context(closing(DaskCluster(scheduler))).spreading())
        run_and_save(applied(document, overrides), registry, folder)


def check(
    config: ConfigFile,
    input_file: InputFile = None,
    settings: Settings = None,
    plugins_dirs: PluginsDirs = None,
    disabled: Disabled = None,
) -> None:
    """Validate a config and read its input, without clustering."""
    from coterie.comparing.stages import plan

    registry = registry_from(plugins_dirs, disabled)
    entries = expand(read_document(config), _overrides(input_file, settings), registry).entries
    for stage in plan(entries):
        with limited(stage.pipeline.threads, stage.pipeline.memory_bytes):
            loaded = load_input(stage.pipeline.input)
        for entry in stage.entries:
            check_against_input(entry.pipeline, loaded)
    steps = " -> ".join(step.name for step in entries[0].pipeline.methods)
    alone = f"{counted(len(loaded.names), 'node')}; {steps}"
    print(f"{config} is valid: {alone if len(entries) == 1 else counted(len(entries), 'run')}")
