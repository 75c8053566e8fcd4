"""The data sets that scikit-learn ships."""

from __future__ import annotations

import importlib.util
from pathlib import Path

import numpy as np

from coterie import Column, Source, Table, TableData

NAMES = ("breast_cancer", "wine", "iris", "digits", "diabetes")

_NUCLEUS_TRAITS = (
    *("radius", "texture", "perimeter", "area", "smoothness"),
    *("compactness", "concavity", "concave points", "symmetry", "fractal dimension"),
)


def bundled(source: Source) -> TableData:
    """A data set that ships with scikit-learn: breast_cancer, wine, iris, digits or diabetes.

    Its classes are a label called `target`, which is never a node. Example:
    `input: {dataset: wine, nodes: rows, truth: target}`.
    """
    if source.name == "breast_cancer" and (data := _breast_cancer_from_its_file()):
        return data
    from sklearn import datasets

    bunch = getattr(datasets, f"load_{source.name}")()
    classes = tuple(map(str, bunch.target_names)) if "target_names" in bunch else None
    target = Column("target", bunch.target.astype(float), classes)
    return TableData(Table(bunch.data, tuple(map(str, bunch.feature_names))), row_labels=(target,))


def _breast_cancer_from_its_file() -> TableData | None:
    """Importing scikit-learn takes longer than the whole quickstart, so read its file directly."""
    package = importlib.util.find_spec("sklearn")
    path = Path((package and package.origin) or "").parent / "datasets/data/breast_cancer.csv"
    if not path.is_file():
        return None
    header, *lines = path.read_text(encoding="utf-8").splitlines()
    cells = np.loadtxt(lines, delimiter=",")
    forms = ("mean {}", "{} error", "worst {}")
    names = tuple(form.format(trait) for form in forms for trait in _NUCLEUS_TRAITS)
    target = Column("target", cells[:, -1], tuple(header.split(",")[2:]))
    return TableData(Table(cells[:, :-1], names), row_labels=(target,))
