"""The exceptions that Coterie raises, and helpers for wording them."""

from __future__ import annotations

import difflib
from collections.abc import Iterable


class CoterieError(Exception):
    """Base of every error that Coterie raises on purpose."""


class InputError(CoterieError, ValueError):
    """A fault in the user's file or config. The command line exits 2 on it.

    `cause` and `fix` are whole sentences. A component may leave `where` empty: the runner fills
    in the file, or the place in the config that named the component.
    """

    def __init__(self, cause: str, fix: str = "", where: str = "") -> None:
        super().__init__(cause, fix, where)
        self.cause, self.fix, self.where = cause, fix, where

    def __str__(self) -> str:
        text = f"{self.cause} {self.fix}".rstrip()
        return f"{self.where}: {text}" if self.where else text


class PluginError(CoterieError):
    """A component raised, or returned something that its hook does not allow."""


def listing(items: Iterable[object], most: int = 8) -> str:
    """Join the first few items, and count the rest."""
    texts = [str(item) for item in items]
    shown = ", ".join(text if len(text) <= 60 else f"{text[:57]}..." for text in texts[:most])
    return shown if len(texts) <= most else f"{shown} and {len(texts) - most:,} more"


def suggest(wrong: str, known: Iterable[str]) -> str:
    """A fix for an unknown name: the nearest known one, or else the choices."""
    by_folded = {name.casefold(): name for name in known}
    nearest = difflib.get_close_matches(wrong.casefold(), by_folded, n=1)
    if nearest:
        return f"Did you mean '{by_folded[nearest[0]]}'?"
    return f"Choose from: {listing(by_folded.values(), 30)}." if by_folded else "Remove it."


def counted(number: int, noun: str) -> str:
    """`3 nodes`, `1 node`."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
