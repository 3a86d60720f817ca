"""Anchors, their loads and the cable of a tethered array (David et al., Eqs. 16-20, 25 and 26)."""

import numpy as np
from scipy.spatial.distance import cdist

from wecfarm.papers.david.settings import AnchorCosts

SHARED_WITHIN_M = 3.0
SUBSTATION_CLEARANCE_M = 50.0
YEAR_S = 365 * 24 * 3600
SEA_STATE_S = 3 * 3600
_BEARINGS = np.exp(2j * np.pi * np.arange(24) / 24)


def shared_anchors(feet: np.ndarray) -> np.ndarray:
    """Which tethers end on which anchor, shape (anchors, tethers), from where each reaches the seabed."""
    first = (cdist(feet, feet) <= SHARED_WITHIN_M).argmax(axis=0)
    return (np.unique(first)[:, None] == first).astype(float)


def substation(layout: np.ndarray) -> np.ndarray:
    """The centroid, or else the nearest point around it that keeps clear of every device."""
    places, radius_m = layout[:, 0] + 1j * layout[:, 1], 0.0
    while True:
        trials = (places.mean() + np.outer(radius_m + np.arange(0, 50, 5), _BEARINGS)).ravel()
        clear = np.abs(trials[:, None] - places).min(axis=1) >= SUBSTATION_CLEARANCE_M
        if clear.any():
            return np.array([trials[clear][0].real, trials[clear][0].imag])
        radius_m += 50


def spanning_tree(points: np.ndarray) -> tuple[np.ndarray, float]:
    """The edges (points - 1, 2) of the shortest tree through the points, and its length: Prim's algorithm."""
    distances, edges, length = cdist(points, points), [], 0.0
    reach, parent = distances[0].copy(), np.zeros(len(points), dtype=int)
    distances[:, 0] = reach[0] = np.inf
    for _ in points[1:]:
        joined = int(reach.argmin())
        edges.append((parent[joined], joined))
        length += reach[joined]
        distances[:, joined] = reach[joined] = np.inf
        parent = np.where(distances[joined] < reach, joined, parent)
        reach = np.minimum(reach, distances[joined])
    return np.array(edges), float(length)


def return_load(variance: np.ndarray, weight: np.ndarray, tp_s: np.ndarray, years: float) -> np.ndarray:
    """The load that Rayleigh peaks of `variance` (states, anchors) pass once in so many years (Eq. 17)."""
    log_cycles = np.log(years * YEAR_S / (weight @ tp_s))
    rate = 1 / (2 * np.maximum(variance, 1e-30))
    log_weight = np.log(np.maximum(weight, 1e-300))[:, None]
    # The log of the exceedance is convex in R^2. From the root of its strongest term, Newton's steps only climb.
    square = ((log_cycles + log_weight) / rate).max(axis=0)
    for _ in range(5):
        terms = np.exp(np.maximum(log_cycles + log_weight - rate * square, -700))
        total = terms.sum(axis=0)
        square = square + np.log(total) * total / (terms * rate).sum(axis=0)
    return np.sqrt(square)


def short_term_load(variance: np.ndarray, tp_s: np.ndarray) -> np.ndarray:
    """The most probable largest load in three hours of each sea state (Eq. 26)."""
    return np.sqrt(2 * variance * np.log(SEA_STATE_S / tp_s)[:, None])


def cost_metric(loads_n: np.ndarray, cable_m: float, costs: AnchorCosts) -> float:
    """G of Eq. 25, in EUR: the anchors, the cable between the devices, and the export cable."""
    anchors_eur = ((costs.anchor_eur_per_mn or 0) * loads_n / 1e6 + costs.anchor_eur).sum()
    return float(anchors_eur + (costs.cable_eur_per_m or 0) * cable_m + costs.park_eur)
