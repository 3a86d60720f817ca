"""Where the site is: its coordinate system, grid and landings, from what the user gave."""

import numpy as np
from pyproj import Proj

from wecfarm.errors import InputError
from wecfarm.geo.crs import (
    WGS84,
    check_metres,
    convert,
    could_be_degrees,
    crs_from_key,
    is_geographic,
    parse_crs,
    utm_zone,
)
from wecfarm.geo.grid import Grid, check_grid_size
from wecfarm.settings.site import SiteConfig
from wecfarm.waves.propagation import MAX_NODES

MAX_AREA_DEG = 5.0
FAR_LANDING_M = 50_000.0
MAX_LANDING_M = 300_000.0


def site_frame(config: SiteConfig, survey_bounds: np.ndarray, survey_crs: str) -> tuple[Grid, str, list[str]]:
    """The grid, its coordinate system, and the build log's lines on them."""
    corners = np.array(config.area if config.area is not None else survey_bounds, dtype=np.float64).reshape(2, 2)
    in_degrees = config.area is not None and could_be_degrees(corners) and np.ptp(corners[:, 1]) <= MAX_AREA_DEG
    if in_degrees and corners[1, 0] < corners[0, 0] - 180:
        corners[1, 0] += 360  # across the date line, or across 0 in longitudes from 0 to 360
    if not (corners[1] > corners[0]).all():
        raise InputError(f"area={corners.ravel().tolist()} is empty. Give [west,south,east,north].")
    given = crs_from_key(config.crs, "crs") if config.crs is not None else None
    area_crs = WGS84 if in_degrees else survey_crs if config.area is None else given or survey_crs
    if config.area is not None and not in_degrees and is_geographic(area_crs):
        raise InputError(
            f"area={list(config.area)} is either in metres, and then crs must be set to a system in metres, "
            f"or spans more than {MAX_AREA_DEG:g} degrees, which is too large for a park."
        )
    crs = given or _default_crs(corners, area_crs, metres_given=config.area is not None and not in_degrees)
    check_metres(crs, "crs")
    ring = convert(corners[[[0, 0], [1, 0], [1, 1], [0, 1]], [0, 1]], area_crs, crs)
    x, y = np.sort(ring, axis=0).T
    # An area of the user's is covered whole; the file's own extent is not overstepped.
    box = (x[0], y[0], x[3], y[3]) if config.area is not None else (x[1], y[1], x[2], y[2])
    if not np.isfinite(box).all():
        raise InputError(f"area: lies outside the range of {crs}. Check that longitude comes before latitude.")
    west, south, east, north = box if area_crs == crs else np.round(box)
    dx, dy = np.broadcast_to(config.spacing_m, 2)
    columns, rows = int((east - west) / dx + 1e-6) + 1, int((north - south) / dy + 1e-6) + 1
    check_grid_size(rows, columns, "area and spacing_m", MAX_NODES)
    grid = Grid(west + dx * np.arange(columns), south + dy * np.arange(rows))
    check_distortion(grid, crs)
    how = "set by crs" if given else "that of the bathymetry" if crs == survey_crs else "the local UTM zone"
    area = "the whole bathymetry" if config.area is None else "given in degrees" if in_degrees else "given in metres"
    return (
        grid,
        crs,
        [
            f"{columns} x {rows} nodes at {dx:g} x {dy:g} m from ({west:.0f}, {south:.0f}) in {crs[:60]} ({how}); "
            f"the area is {area}."
        ],
    )


def position_on_site(point: np.ndarray, grid: Grid, crs: str, key: str, most_m: float = MAX_LANDING_M) -> np.ndarray:
    """A position given in the site's metres or in degrees, whichever puts it nearer to the site."""
    readings = [point]
    if could_be_degrees(point) and parse_crs(crs) is not None:
        # Near the origin of a system, degrees taken for metres would give a place that is far, but not absurd.
        readings = [point] if grid.distance_m(point) <= FAR_LANDING_M else []
        readings.append(convert(point, WGS84, crs))
    nearest = min(readings, key=grid.distance_m)
    if not np.hypot(*(nearest - grid.centre)) <= most_m:
        raise InputError(
            f"{key}={point.tolist()} is over {most_m / 1000:,g} km from the area. "
            "Give [x,y] in the site's metres, or [longitude,latitude] in that order."
        )
    return nearest


def _default_crs(corners: np.ndarray, area_crs: str, metres_given: bool) -> str:
    if metres_given or parse_crs(area_crs) is None:
        return area_crs
    return utm_zone(*convert(corners.mean(axis=0), area_crs, WGS84))


def check_distortion(grid: Grid, crs: str) -> None:
    if parse_crs(crs) is None:
        return
    factors = Proj(crs).get_factors(*convert(grid.centre, crs, WGS84))
    error = max(abs(factors.meridional_scale - 1), abs(factors.parallel_scale - 1))
    if not error < 0.02:
        raise InputError(
            f"crs={crs[:60]} stretches distances here by {error:.0%}. Leave crs out, for the local UTM zone."
        )
