"""Inputs that are not a table on disk: scikit-learn's bundled sets, and sampled networks."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Annotated

from coterie import Param, Reader, Source, Table, hookimpl, read_text
from coterie_datasets.bif import parse_bif
from coterie_datasets.bundled import NAMES, bundled
from coterie_datasets.sampling import sample


def bif(
    source: Source,
    samples: Annotated[int, Param("The rows to draw.", ge=2)] = 10_000,
    encoding: Annotated[str | None, Param("The file's encoding, if the guess is wrong.")] = None,
) -> Table:
    """A discrete Bayesian network in BIF, sampled with the run's seed into a table of text.

    Example: `input: {path: alarm.bif.gz, samples: 8000}`.
    """
    return sample(parse_bif(read_text(source.path, encoding), source.name), samples, source.seed)


@hookimpl
def coterie_readers() -> Iterator[Reader]:
    yield Reader(bundled, datasets=NAMES)
    yield Reader(bif, suffixes={".bif"}, needs={"seed"})
