"""`coterie cluster`: a first run with no config."""

from __future__ import annotations

from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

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
from coterie.config.document import Document
from coterie.config.grid import Setting, applied
from coterie.config.pipeline import validate
from coterie.config.presets import preset
from coterie.errors import counted
from coterie.messages import Recorder, inform, listening
from coterie.model.sources import TableData
from coterie.resources import limited
from coterie.running.profiling import Profile, likely_axis, profile
from coterie.running.reading import nodes_of, read


class Nodes(StrEnum):
    columns = "columns"
    rows = "rows"


def _holds(when: dict[str, str], found: Profile) -> bool:
    return all(getattr(found, trait) == value for trait, value in when.items())


def cluster(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A table or a graph.")],
    out: Out = None,
    k: Annotated[
        int | None, typer.Option("--k", metavar="N", min=1, help="The number of clusters.")
    ] = None,
    nodes: Annotated[Nodes | None, typer.Option(help="What to cluster in a table.")] = None,
    truth: Annotated[
        str | None, typer.Option(help="Known groups to score against: a file, column or attribute.")
    ] = None,
    settings: Settings = None,
    plugins_dirs: PluginsDirs = None,
    disabled: Disabled = None,
) -> None:
    """Cluster a file with defaults that suit it, and save the config for editing."""
    registry = registry_from(plugins_dirs, disabled)
    flags = [
        ("path", str(file), "FILE"),
        ("nodes", nodes and nodes.value, "--nodes"),
        ("truth", truth, "--truth"),
    ]
    given = [Setting(("input", key), value, flag) for key, value, flag in flags if value]
    overrides = parse_settings(settings)
    # Methods wait for the preset: `--set partition.resolution=2` is meant for the one it picks.
    early = [s for s in overrides if s.key[0] in ("input", "seed", "memory", "threads")]
    pipeline = validate(applied(Document({}), [*given, *early]), registry)
    spec = pipeline.input
    assert spec.reading is not None
    with limited(pipeline.threads, pipeline.memory_bytes):
        data, by_format = read(spec.reading), False
        if isinstance(data, TableData):
            spec = replace(spec, nodes=spec.nodes or likely_axis(data))
            by_format = data.nodes == "rows"
            given.append(Setting(("input", "nodes"), spec.nodes, "--nodes"))
        with listening(Recorder()):
            loaded = nodes_of(spec, data)
        found = profile(loaded, by_format)
    presets = preset("cluster").data
    chosen = next(option for option in presets["presets"] if _holds(option["when"], found))
    config = dict(chosen["config"])
    if loaded.truth is not None:
        config["evaluate"] = [*config["evaluate"], *presets["with_truth"]]
    if k:
        name = presets["large_with_k"] if found.size > presets["large"] else chosen["with_k"]
        given.append(Setting(("partition",), {"name": name, "k": k}, "--k"))
    document = applied(Document.of(config, "the preset"), [*given, *overrides])
    names = ", ".join(
        step.name
        for step in validate(document, registry).methods
        if step.component.kind != "evaluator"
    )
    other = f" --nodes {'rows' if found.nodes == 'columns' else 'columns'} clusters those instead."
    inform(
        f"Picked for {counted(found.size, 'node')}: {chosen['says']} ({names})."
        + other * bool(found.nodes)
    )
    folder = output_folder(out, file)
    run_and_save(document, registry, folder, data=data)
    inform(f"To change anything, edit {folder / 'config.yaml'} and give it to `coterie run`.")
