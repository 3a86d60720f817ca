"""Choosing one place of a file that holds several."""

from pathlib import Path

import numpy as np

from wecfarm.errors import InputError
from wecfarm.geo.crs import distance_km

# A moored buoy wanders, and is laid again nearby.
SAME_PLACE_KM = 5.0


def nearest_place(source: Path | str, positions: np.ndarray, point: np.ndarray | None) -> tuple[int, str]:
    """The index of the longitude and latitude nearest to `point`, and a line for the build log. NaNs are skipped."""
    if point is None:
        raise InputError(
            f"{source}: holds waves at several places, and the site is no place on Earth. Choose one with "
            "waves.point=[longitude,latitude]."
        )
    km = np.nan_to_num(distance_km(positions, point), nan=np.inf)
    if np.isinf(km).all():
        raise InputError(f"{source}: has no waves anywhere. Download an area that reaches the open sea.")
    index = int(km.argmin())
    longitude, latitude = positions[index]
    return index, (
        f"The nearest place with waves is taken: ({longitude:.3f}, {latitude:.3f}), {km[index]:,.0f} km away; "
        "waves.point chooses another."
    )


def mean_position(positions: np.ndarray) -> np.ndarray | None:
    """The median of longitudes and latitudes, across 180° too. None if they are not degrees."""
    positions = positions[(np.abs(positions[:, 0]) <= 360) & (np.abs(positions[:, 1]) <= 90)]
    if len(positions) == 0:
        return None
    east = (positions[:, 0] - positions[0, 0] + 180) % 360 - 180
    return np.array([positions[0, 0] + np.median(east), np.median(positions[:, 1])])
