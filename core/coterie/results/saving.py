"""Writes a folder of results without ever harming what is there."""

from __future__ import annotations

import json
import os
import shutil
import tempfile
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path

from coterie.config.document import Document
from coterie.config.presets import preset
from coterie.config.steps import Step, step_at
from coterie.errors import CoterieError, InputError
from coterie.messages import warn
from coterie.plugins.components import Writer
from coterie.plugins.registry import Registry, default_registry

MANIFEST = ".coterie-files"
_STAGING = ".coterie-staging-"


def default_writers(registry: Registry) -> list[Step[Writer]]:
    """The preset's writers. One whose plugin is broken or disabled is skipped, with a warning."""
    writers = []
    for name in preset("defaults").data["write"]:
        try:
            writers.append(step_at(Writer, Document({"write": name}), ("write",), registry))
        except InputError as error:
            warn(f"An output is skipped. {error.cause}")
    return writers


def written_before(folder: Path) -> set[str]:
    """The names of the files in `folder` that Coterie wrote."""
    try:
        names = json.loads((folder / MANIFEST).read_text(encoding="utf-8"))
        return {name for name in names if name == Path(name).name and name not in ("", "..")}
    except (OSError, ValueError, TypeError):
        return set()


def check_folder(folder: Path, names: Iterable[str], sources: Sequence[Path]) -> None:
    """Refuse a folder in which writing `names` would replace an input or a user's own file."""
    existing = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
    if not (existing.is_dir() and os.access(existing, os.W_OK)):
        cause = f"{existing} is not a folder that can be written to."
        raise InputError(cause, "Choose another with --out.", str(folder))
    ours = written_before(folder)
    for name in names:
        path = folder / name
        if _is_source(path, sources):
            cause = "This is one of the run's inputs, and the results would replace it."
        elif os.path.lexists(path) and (name not in ours or path.is_dir()):
            cause = "Coterie did not write this file, and the results would replace it."
        else:
            continue
        raise InputError(cause, "Choose another folder with --out.", str(path))


def check_writers(
    folder: Path, of: str, writers: Sequence[Step[Writer]], sources: Sequence[Path]
) -> None:
    """`check_folder` for the files that these writers declare, before any work is done."""
    names = [name for step in writers if step.component.of == of for name in step.component.files]
    check_folder(folder, _except_running_config(names, folder, sources), sources)


def _except_running_config(names: list[str], folder: Path, sources: Sequence[Path]) -> list[str]:
    """A config may run into its own folder: it stays as it is, and result.json has it resolved."""
    return [n for n in names if not (n == "config.yaml" and _is_source(folder / n, sources))]


def _is_source(path: Path, sources: Sequence[Path]) -> bool:
    return path.exists() and any(source.exists() and path.samefile(source) for source in sources)


def save(
    subject: object,
    of: str,
    folder: Path,
    writers: Sequence[Step[Writer]] | None,
    sources: Sequence[Path],
) -> list[Path]:
    """Run the writers into a staging folder, then move their files into `folder`."""
    writers = default_writers(default_registry()) if writers is None else writers
    check_folder(folder, (), sources)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for left_by_a_kill in folder.glob(f"{_STAGING}*"):
            shutil.rmtree(left_by_a_kill, ignore_errors=True)
        with tempfile.TemporaryDirectory(prefix=_STAGING, dir=folder) as temporary:
            staging = Path(temporary) / "new"
            staging.mkdir()
            for step in writers:
                if step.component.of == of:
                    step(subject, staging)
            return _publish(staging, folder, sources)
    except OSError as error:
        raise CoterieError(
            f"{folder}: the results could not be written: {error.strerror or error}. "
            "Earlier results there are unchanged."
        ) from error


def _publish(staging: Path, folder: Path, sources: Sequence[Path]) -> list[Path]:
    # result.json goes last: a comparison takes it as the sign that a run is whole.
    names = sorted(os.listdir(staging), key=lambda name: (name == "result.json", name))
    names = _except_running_config(names, folder, sources)
    check_folder(folder, names, sources)
    for name in names:
        with (staging / name).open("r+b") as file:
            os.fsync(file.fileno())
    ours = {name for name in written_before(folder) if (folder / name).is_file()}
    stale = {name for name in ours - set(names) if not _is_source(folder / name, sources)}
    earlier = staging.with_name("earlier")
    earlier.mkdir()
    for name in ours:
        try:
            os.link(folder / name, earlier / name)
        except OSError:
            shutil.copy2(folder / name, earlier / name)
    # Listed first, so that a kill among the renames leaves no file of ours that looks foreign.
    _write_manifest(ours | set(names), staging, folder)
    try:
        for name in names:
            os.replace(staging / name, folder / name)
    except BaseException:
        for name in names:
            if name in ours:
                os.replace(earlier / name, folder / name)
            else:
                (folder / name).unlink(missing_ok=True)
        raise
    for name in stale:
        (folder / name).unlink()
    with suppress(OSError):
        _write_manifest(ours - stale | set(names), staging, folder)
    return [folder / name for name in names]


def _write_manifest(names: Iterable[str], staging: Path, folder: Path) -> None:
    (staging / MANIFEST).write_text(json.dumps(sorted(names)), encoding="utf-8")
    os.replace(staging / MANIFEST, folder / MANIFEST)
