"""Measures from information theory, for columns of text, numbers or both."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Annotated, Literal

from coterie import Measure, Observations, Param, PreparedMeasure, hookimpl

Bins = Annotated[
    int | None,
    Param(
        "The most levels that a numeric column keeps. By default the cube root of the rows, "
        "from 2 to 10, and a column of up to 16 repeating values is left as it is.",
        ge=2,
    ),
]
Binning = Annotated[
    Literal["frequency", "width", "mdl", "none"],
    Param("Bins of equal counts or equal widths; cuts that predict the target; or no bins."),
]
Missing = Annotated[
    Literal["pairwise", "category"],
    Param("Compare each pair on the rows that both have, or count missing as one more value."),
]
MinOverlap = Annotated[
    int | None,
    Param("A pair that shares fewer rows gets 0. By default 10, or half of a smaller table.", ge=1),
]

_DESCRIPTIONS = {
    "mutual_information": """Mutual information I(x;y), in nats.

    It grows with the number of levels, so it favours columns that have many; the two normalised
    measures correct for that. Example: `measure: {name: mutual_information, bins: 3}`.
    """,
    "symmetric_uncertainty": """Mutual information over the mean entropy: 2 I(x;y) / (H(x) + H(y)).

    It runs from 0 (independent) to 1 (each determines the other). Example:
    `measure: {name: symmetric_uncertainty, binning: mdl}`.
    """,
    "interdependence": """Mutual information over the joint entropy: I(x;y) / H(x,y).

    It runs from 0 (independent) to 1 (each determines the other), and is 0 where H is 0. Many
    bins on few rows make unrelated columns look dependent. Example: `measure: interdependence`.
    """,
}
_CITATIONS = {
    "mutual_information": "Shannon (1948), A Mathematical Theory of Communication.",
    "symmetric_uncertainty": "Song, Ni and Wang, A Fast Clustering-Based Feature Subset Selection "
    "Algorithm for High Dimensional Data, IEEE TKDE 25(1).",
    "interdependence": "Au, Chan, Wong and Wang (2005), Attribute Clustering for Grouping, "
    "Selection, and Classification of Gene Expression Data.",
}


def _declaration(name: str) -> Measure:
    def measure(
        observations: Observations,
        bins: Bins = None,
        binning: Binning = "frequency",
        missing: Missing = "pairwise",
        min_overlap: MinOverlap = None,
    ) -> PreparedMeasure:
        from coterie_information.prepared import prepare

        return prepare(observations, name, bins, binning, missing == "category", min_overlap)

    measure.__doc__ = _DESCRIPTIONS[name]
    return Measure(measure, name=name, citation=_CITATIONS[name], ignores={"node_order"})


@hookimpl
def coterie_measures() -> Iterator[Measure]:
    yield from map(_declaration, _DESCRIPTIONS)
