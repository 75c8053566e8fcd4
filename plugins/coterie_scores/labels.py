"""How scores see unassigned nodes."""

from __future__ import annotations

import numpy as np

from coterie import Ints


def with_singletons(labels: Ints) -> Ints:
    """Labels in which each unassigned node is a cluster of its own."""
    unassigned = labels < 0
    return np.where(unassigned, labels.max(initial=-1) + np.cumsum(unassigned), labels)
