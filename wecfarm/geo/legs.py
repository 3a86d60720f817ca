"""The legs of spread moorings, as seen on a map."""

import numpy as np
import shapely


def anchor_points(points: np.ndarray, radius_m: np.ndarray, bearing_deg: np.ndarray, legs: int) -> np.ndarray:
    """The anchors (devices, legs, 2) of devices at `points`, clockwise from the first leg's bearing."""
    angles = np.radians(bearing_deg[:, None] + 360 / legs * np.arange(legs))
    return points[:, None] + radius_m[:, None, None] * np.stack([np.sin(angles), np.cos(angles)], axis=-1)


def leg_lines(points: np.ndarray, anchors: np.ndarray) -> np.ndarray:
    """A LineString for each leg; shape (devices, legs)."""
    if not len(points):
        return np.empty(anchors.shape[:2], dtype=object)
    return shapely.linestrings(np.stack(np.broadcast_arrays(points[:, None], anchors), axis=2))


def crossing_legs(points: np.ndarray, anchors: np.ndarray) -> np.ndarray:
    """The pairs of devices (pairs, 2) whose legs cross, each once."""
    lines = leg_lines(points, anchors).ravel()
    pairs = shapely.STRtree(lines).query(lines, predicate="intersects").T // anchors.shape[1]
    return np.unique(pairs[pairs[:, 0] < pairs[:, 1]], axis=0)
