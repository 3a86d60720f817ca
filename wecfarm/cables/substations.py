"""Substations by k-means with k-means++ starts, as Giassi et al. (2020) place them."""

import numpy as np

from wecfarm.k_means import k_means

REPLICATES = 50


def place_substations(layout: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """The substations (count, 2), and each device's substation.

    The starts are always the same and devices are sorted first, so the answer depends on the layout alone.
    """
    hubs = k_means(layout[np.lexsort(layout.T)], count, REPLICATES, np.random.default_rng(0))
    return hubs, np.linalg.norm(layout[:, None] - hubs, axis=-1).argmin(axis=1)
