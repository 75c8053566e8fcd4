"""Finds plugins, keeps a broken one from harming the rest, and looks components up by name."""

from __future__ import annotations

import functools
import hashlib
import importlib.metadata
import os
import runpy
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from types import ModuleType
from typing import TypeVar

import pluggy

from coterie.errors import InputError, PluginError, listing, suggest
from coterie.plugins import hookspecs
from coterie.plugins.components import Component, Provider
from coterie.plugins.hookspecs import API_VERSION, HOOKS, hookimpl

C = TypeVar("C", bound=Component)

DISABLE_VARIABLE = "COTERIE_DISABLE"
_IN_PYTHON = Provider("python")


@dataclass(frozen=True)
class Failure:
    provider: Provider
    reason: str


class Registry:
    """The components of every working plugin. `disabled` names plugins to leave unloaded."""

    def __init__(self, disabled: Iterable[str] = ()) -> None:
        self._switched_off = set(disabled)
        self._components: list[Component] = []
        self.providers: list[Provider] = []
        self.failures: list[Failure] = []
        self.disabled: list[Provider] = []

    @classmethod
    def installed(cls, disabled: Iterable[str] = (), folders: Iterable[Path] = ()) -> Registry:
        """The plugins in the entry-point group `coterie`, and the Python files in `folders`."""
        from_environment = os.environ.get(DISABLE_VARIABLE, "").replace(",", " ").split()
        registry = cls([*disabled, *from_environment])
        for point in sorted(importlib.metadata.entry_points(group="coterie")):
            origin = _origin(point.dist) if point.dist else ("", "")
            registry._load(Provider(point.name, *origin), point.load)
        for folder in folders:
            registry._load_folder(folder)
        return registry

    def register(self, plugin: object) -> None:
        """Add a declaration, or a module or object with hooks. Adding it again replaces it."""
        if isinstance(plugin, Component):
            provider, declared = _IN_PYTHON, [plugin]
        else:
            provider = Provider(getattr(plugin, "__name__", type(plugin).__name__))
            try:
                declared = _declarations(plugin)
            except Exception as error:
                raise PluginError(f"Plugin {provider} is not usable: {_reason(error)}") from error
        # Running a notebook's cell again must not leave two components of one name.
        again = {(provider, component.kind, component.name) for component in declared}
        self._components = [
            c for c in self._components if (c.provider, c.kind, c.name) not in again
        ]
        self._add(provider, declared)

    def components(self, kind: type[C]) -> list[C]:
        """Every component of one kind, such as `Partitioner`, by name."""
        return sorted((c for c in self._components if isinstance(c, kind)), key=lambda c: c.name)

    def find(self, kind: type[C], name: str) -> C:
        """The one component called `name`, or `plugin:name`."""
        prefix, _, bare = name.rpartition(":")
        candidates = self.components(kind)
        found = [
            c
            for c in candidates
            if c.name == bare and (not prefix or prefix in _aliases(c.provider))
        ]
        if len(found) == 1:
            return found[0]
        if found:
            providers = " and ".join(str(c.provider) for c in found)
            choices = " or ".join(f"'{self.unique_name(c)}'" for c in found)
            raise InputError(
                f"The {kind.kind} '{name}' is provided by {providers}.", f"Write {choices}."
            )
        fix = suggest(name, map(self.unique_name, candidates))
        if other := next((c for c in self._components if c.name == bare), None):
            fix = f"'{bare}' is among the {other.kind}s of {other.provider}. {fix}"
        absent = [failure.provider for failure in self.failures] + self.disabled
        if absent:
            fix += (
                f" Plugins not loaded: {listing(p.plugin for p in absent)}; see `coterie plugins`."
            )
        raise InputError(f"There is no {kind.kind} called '{name}'.", fix)

    def unique_name(self, component: Component) -> str:
        """The shortest name under which `find` gives this component."""
        rivals = [
            c.provider
            for c in self.components(type(component))
            if c.name == component.name and c is not component
        ]
        if not rivals:
            return component.name
        taken = {alias for provider in rivals for alias in _aliases(provider)}
        aliases = _aliases(component.provider)
        return f"{next((a for a in aliases if a not in taken), aliases[-1])}:{component.name}"

    def _load_folder(self, folder: Path) -> None:
        if not folder.is_dir():
            raise InputError("There is no such folder.", "Check --plugins-dir.", str(folder))
        for path in sorted(folder.glob("[!_.]*.py")):
            if not path.name.startswith(("test_", "conftest")):
                # The text stands in for a version, so that an edit outdates saved runs.
                version = hashlib.sha256(path.read_bytes()).hexdigest()[:8]
                self._load(Provider(path.stem, path.name, version), functools.partial(_run, path))

    def _load(self, provider: Provider, load: Callable[[], object]) -> None:
        if self._switched_off & set(_aliases(provider)):
            self.disabled.append(provider)
            return
        try:
            self._add(provider, _declarations(load()))
        except (Exception, SystemExit) as error:
            self.failures.append(Failure(provider, _reason(error)))

    def _add(self, provider: Provider, declared: list[Component]) -> None:
        stamped = [replace(component, provider=provider) for component in declared]
        for component in stamped:
            _ = component.parameters  # now, while its annotations' names are at hand
        self._components += stamped
        if provider not in self.providers:
            self.providers.append(provider)


@functools.cache
def _origin(distribution: importlib.metadata.Distribution) -> tuple[str, str]:
    metadata = distribution.metadata
    return metadata["Name"], metadata["Version"]


def _aliases(provider: Provider) -> list[str]:
    """The names that pick a plugin out, from the shortest to the most exact."""
    if not provider.distribution:
        return [provider.plugin]
    return [provider.plugin, provider.distribution, f"{provider.distribution}/{provider.plugin}"]


def _run(path: Path) -> object:
    """A file's globals. They belong to no importable module, so workers are sent them by value."""
    module = ModuleType(f"coterie_local_{path.stem}")
    vars(module).update(runpy.run_path(str(path), run_name=module.__name__))
    return module


def _reason(error: BaseException) -> str:
    return str(error) if isinstance(error, PluginError) else f"{type(error).__name__}: {error}"


def _declarations(plugin: object) -> list[Component]:
    """Everything that one plugin's hooks yield, or an exception."""
    wanted = getattr(plugin, "COTERIE_API", API_VERSION)
    if wanted != API_VERSION:
        raise PluginError(
            f"it is written for plugin API {wanted!r}, and this Coterie has plugin API "
            f"{API_VERSION}. Upgrade whichever of the two is older."
        )
    # A manager for each plugin: in a shared one, a hook that raises aborts the call for all.
    manager = pluggy.PluginManager(hookimpl.project_name)
    manager.add_hookspecs(hookspecs)
    manager.register(plugin)
    hooks = {caller.name for caller in manager.get_hookcallers(plugin) or ()}
    for name in sorted(hooks - set(HOOKS)):
        raise PluginError(f"there is no hook called '{name}'. {suggest(name, HOOKS)}")
    for name in HOOKS:
        if name not in hooks and hasattr(plugin, name):
            raise PluginError(f"'{name}' is not marked as a hook. Put @coterie.hookimpl above it.")
    declared: dict[tuple[str, str], Component] = {}
    for name, kind in HOOKS.items():
        for yielded in getattr(manager.hook, name)():
            for component in [yielded] if isinstance(yielded, Component) else yielded:
                if not isinstance(component, kind):
                    raise PluginError(f"{name} gave {component!r}, not a {kind.__name__}.")
                if declared.setdefault((kind.kind, component.name), component) is not component:
                    raise PluginError(f"it declares the {component} twice.")
    if not hooks:
        raise PluginError(f"it has no hook. Add one of: {listing(HOOKS)}.")
    return list(declared.values())


@functools.cache
def default_registry() -> Registry:
    """The registry that Python calls use unless given another. It is filled on first use."""
    return Registry.installed()


def register(plugin: object) -> None:
    """Make a declaration, or a module with hooks, available to later calls in this process."""
    default_registry().register(plugin)
