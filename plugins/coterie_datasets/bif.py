"""Parses discrete networks in the Bayesian Interchange Format, version 0.15."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from coterie import Floats, InputError, require_memory, suggest

_QUOTED_OR_COMMENT = re.compile(r'("[^"\n]*")|//[^\n]*|/\*.*?(?:\*/|\Z)', re.DOTALL)
_TOKEN = re.compile(r'"[^"\n]*"|[{}()\[\];|]|[^\s,{}()\[\];|"]+')
_MARKS = frozenset("{}()[];|")
_ROUNDING = 0.02  # published tables print probabilities to a few digits


@dataclass
class Variable:
    """`probabilities` has an axis for each parent, and then one for `states`."""

    states: tuple[str, ...]
    parents: tuple[str, ...] = ()
    probabilities: Floats = field(default_factory=lambda: np.empty(0))


class _Tokens:
    def __init__(self, text: str, where: str) -> None:
        # Comments become blanks of the same lines, so that line numbers stay right.
        self.text = _QUOTED_OR_COMMENT.sub(lambda m: m[1] or " " + "\n" * m[0].count("\n"), text)
        self.where, self.offset = where, 0
        self._matches: Iterator[re.Match[str]] = _TOKEN.finditer(self.text)

    def error(self, cause: str, fix: str = "Correct the file there.") -> InputError:
        line = self.text.count("\n", 0, self.offset) + 1
        return InputError(cause, fix, f"{self.where}, line {line}")

    def next(self, at_end: str | None = None) -> str:
        match = next(self._matches, None)
        if match:
            self.offset = match.start()
            return match[0]
        if at_end is None:
            raise self.error("The file ends in the middle of a block.", "Get the whole file.")
        return at_end

    def expect(self, *wanted: str) -> str:
        if (token := self.next()) not in wanted:
            raise self.error(f"Found '{token[:40]}' where {' or '.join(wanted)} should be.")
        return token

    def words_until(self, end: str) -> list[str]:
        words = []
        while (token := self.next()) != end:
            if token in _MARKS and token != "|":
                raise self.error(f"Found '{token}' where '{end}' should be.")
            words += [] if token == "|" else [token.strip('"')]
        return words

    def skip_to(self, end: str) -> None:
        while self.next() != end:
            pass


def parse_bif(text: str, where: str) -> dict[str, Variable]:
    tokens = _Tokens(text, where)
    network: dict[str, Variable] = {}
    while keyword := tokens.next(at_end=""):  # any other text may stand between blocks
        if keyword == "network":
            tokens.skip_to("}")
        elif keyword == "variable":
            _variable(tokens, network)
        elif keyword == "probability":
            _probability(tokens, network)
    if not network:
        raise InputError("The file declares no variable.", "Check that it is BIF.", where)
    for name, variable in network.items():
        if not variable.probabilities.size:
            raise InputError(f"'{name}' has no probabilities.", "Add its probability block.", where)
    return network


def _variable(tokens: _Tokens, network: dict[str, Variable]) -> None:
    name = " ".join(tokens.words_until("{"))
    states: list[str] = []
    while (keyword := tokens.expect("type", "property", "}")) != "}":
        if keyword == "type":
            tokens.expect("discrete")
            tokens.expect("[")
            stated = " ".join(tokens.words_until("]"))
            tokens.expect("{")
            states = tokens.words_until("}")
            if stated != str(len(set(states))) or len(set(states)) != len(states):
                raise tokens.error(f"'{name}' should have {stated} different states.")
        tokens.skip_to(";")
    if name in network or not states:
        raise tokens.error(f"'{name}' is declared twice, or has no states.")
    network[name] = Variable(tuple(states))


def _probability(tokens: _Tokens, network: dict[str, Variable]) -> None:
    tokens.expect("(")
    name, *parents = names = tokens.words_until(")") or [""]
    for other in names:
        if other not in network:
            raise tokens.error(f"'{other}' is not a declared variable.", suggest(other, network))
    variable = network[name]
    if variable.probabilities.size or len(names) > 32:
        raise tokens.error(f"'{name}' has two probability blocks, or over 31 parents.")
    shape = [len(network[other].states) for other in (*parents, name)]
    require_memory(
        24 * math.prod(shape), f"The probability table of '{name}'", "Check its parents."
    )
    table, default = np.full(shape, np.nan), np.full(shape[-1], np.nan)
    tokens.expect("{")
    while (keyword := tokens.expect("(", "table", "default", "property", "}")) != "}":
        if keyword == "(":
            condition = _condition(tokens, [network[parent] for parent in parents])
            table[condition] = _numbers(tokens, shape[-1])
        elif keyword == "table":  # the variable's own state changes slowest
            table = np.moveaxis(_numbers(tokens, table.size).reshape(shape[-1], *shape[:-1]), 0, -1)
        elif keyword == "default":
            default = _numbers(tokens, shape[-1])
        else:
            tokens.skip_to(";")
    table = np.where(np.isnan(table), default, table)
    if not (np.abs(table.sum(axis=-1) - 1) <= _ROUNDING).all():
        raise tokens.error(
            f"A row of the probabilities of '{name}' is absent, or does not sum to 1."
        )
    variable.parents, variable.probabilities = tuple(parents), table


def _condition(tokens: _Tokens, parents: list[Variable]) -> tuple[int, ...]:
    states = tokens.words_until(")")
    try:
        return tuple(p.states.index(state) for p, state in zip(parents, states, strict=True))
    except ValueError:
        raise tokens.error(f"({', '.join(states)}) is not one state of each parent.") from None


def _numbers(tokens: _Tokens, count: int) -> Floats:
    words = tokens.words_until(";")
    try:
        numbers = np.array(words, float)
    except ValueError:
        numbers = np.empty(0)
    if len(numbers) != count or not ((numbers >= 0) & (numbers <= 1 + _ROUNDING)).all():
        raise tokens.error(f"This line should have {count} probabilities from 0 to 1.")
    return numbers
