"""A component with validated parameters, ready to call."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from coterie.config.document import Document, Key
from coterie.errors import CoterieError, InputError, PluginError, suggest
from coterie.plugins.components import Component
from coterie.plugins.registry import Registry

C = TypeVar("C", bound=Component)
C_co = TypeVar("C_co", bound=Component, covariant=True)


@dataclass(frozen=True)
class Step(Generic[C_co]):
    """`arguments` go to the function; `settings` are the same values as plain data."""

    component: C_co
    name: str
    arguments: Mapping[str, Any]
    settings: Mapping[str, Any]
    where: str

    def __call__(self, *inputs: Any) -> Any:
        with self.blamed():
            return self.component.function(*inputs, **self.arguments)

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Make any error in the block say which component it came from."""
        try:
            yield
        except InputError as error:
            error.where = error.where or self.where
            raise
        except (CoterieError, MemoryError):
            raise
        except (Exception, SystemExit) as error:
            if isinstance(error, OSError) and self.component.kind == "writer":
                raise
            raise self.fault(f"raised {type(error).__name__}: {error}") from error

    def fault(self, what: str) -> PluginError:
        return PluginError(f"The {self.component} of plugin {self.component.provider} {what}")

    def refusal(self, cause: str, fix: str) -> InputError:
        return InputError(f"The {self.component} {cause}", fix, self.where)

    def resolved(self) -> dict[str, Any]:
        return {"name": self.name, **self.settings}


def bind(
    component: C, given: Mapping[str, Any], document: Document, key: Key, registry: Registry
) -> Step[C]:
    """Validate the parameters `given` at `key`, and fill in the defaults."""
    parameters = component.parameters
    arguments, settings = {}, {}
    for name in given:
        if name not in parameters:
            cause = f"The {component} has no parameter '{name}'."
            raise document.error((*key, name), cause, suggest(name, parameters))
    for name, parameter in parameters.items():
        if name in given:
            try:
                arguments[name], settings[name] = parameter.validate(given[name]), given[name]
            except InputError as error:
                cause = f"In the {component}, {error.cause}"
                raise document.error((*key, name), cause, error.fix) from None
        elif parameter.required:
            fix = f"Write {{name: {component.name}, {name}: ...}} with {parameter.allowed()}."
            raise document.error(key, f"The {component} needs `{name}`.", fix)
        else:
            arguments[name] = parameter.default
            settings |= parameter.plain_default()
    name = registry.unique_name(component)
    return Step(component, name, arguments, settings, document.where(key))


def find(kind: type[C], name: str, document: Document, key: Key, registry: Registry) -> C:
    try:
        return registry.find(kind, name)
    except InputError as error:
        raise document.error(key, error.cause, error.fix) from None


def step_at(kind: type[C], document: Document, key: Key, registry: Registry) -> Step[C]:
    """The component that the config names at `key`, bare or with parameters."""
    value = document.get(key)
    given = dict(value) if isinstance(value, dict) else {"name": value}
    name = given.pop("name", None)
    if not isinstance(name, str):
        fix = "Write one bare name, or a mapping like {name: ..., parameter: value}."
        raise document.error(key, f"{value!r} does not name a {kind.kind}.", fix)
    return bind(find(kind, name, document, key, registry), given, document, key, registry)


def steps_at(kind: type[C], document: Document, name: str, registry: Registry) -> list[Step[C]]:
    """The one component, or the list of them, under the top-level key `name`."""
    value = document.data.get(name)
    if isinstance(value, list):
        return [step_at(kind, document, (name, i), registry) for i in range(len(value))]
    return [] if value is None else [step_at(kind, document, (name,), registry)]
