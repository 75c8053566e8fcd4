"""Tables whose informative features are known."""

import numpy as np


def planted(seed=0, rows=300, sizes=(4, 4, 4), spread=0.3, noise=40, target="sum"):
    """X, y and each column's group: noisy copies of hidden features, and noise (-1), shuffled.

    The target is the sign of their `sum`, that sum as a `number`, or a class that `shifts` each.
    """
    rng = np.random.default_rng(seed)
    hidden = rng.normal(size=(rows, len(sizes)))
    y = hidden.sum(axis=1) + 0.3 * rng.normal(size=rows)
    if target == "sum":
        y = (y > 0).astype(int)
    elif target == "shifts":
        y = rng.integers(2, size=rows)
        hidden += 3 * y[:, None]
    groups = np.r_[np.repeat(np.arange(len(sizes)), sizes), np.full(noise, -1)]
    X = rng.normal(size=(rows, len(groups)))
    copies = groups >= 0
    X[:, copies] = spread * X[:, copies] + hidden[:, groups[copies]]
    order = rng.permutation(len(groups))
    return (X * rng.choice([-1, 1, 100], len(groups)))[:, order], y, groups[order]


def mixed_frame(rows=240):
    """Two informative features, each as a number and as text, among noise, with gaps."""
    import pandas as pd

    rng = np.random.default_rng(0)
    size, shade = rng.normal(size=rows), rng.integers(3, size=rows)
    frame = pd.DataFrame(
        {
            "size": size,
            "noise": rng.normal(size=rows),
            "band": np.array(["small", "medium", "large"])[np.digitize(size, [-0.5, 0.5])],
            "shade": np.array(["red", "green", "blue"])[shade],
            "town": rng.integers(40, size=rows).astype(str),
            "code": np.array(["b", "c", "a"])[shade],
        }
    )
    y = np.where(size + 2 * (shade == 1) > 0.7, "yes", "no")
    return frame.mask(rng.random(frame.shape) < 0.05), y
