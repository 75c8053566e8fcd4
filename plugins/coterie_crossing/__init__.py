"""Clustering by crossing minimisation, and the planted clusters that its paper tests on."""

from __future__ import annotations

from collections.abc import Iterator

from coterie import Reader, hookimpl
from coterie_crossing.planting import planted

CITATION = "Abdullah, Analysis of Unsupervised Clustering by Crossing Minimization."


@hookimpl
def coterie_readers() -> Iterator[Reader]:
    yield Reader(planted, citation=CITATION, needs={"seed"}, gives="graph", datasets={"planted"})
