"""The physics that the user's keys choose for a place."""

from dataclasses import replace

import numpy as np

from wecfarm.geo.crs import WGS84, convert, longitude_latitude
from wecfarm.geo.grid import Grid
from wecfarm.io.records.record import Record
from wecfarm.settings.waves import WaveInput
from wecfarm.site.model import Site
from wecfarm.waves.climate import Physics

# A record's spread is used within these limits. Beyond the upper one, it comes from two seas rather than one wide sea.
MEASURED_SPREAD_DEG = (10.0, 40.0)


def true_north_deg(grid: Grid, crs: str) -> float:
    """The bearing of true north on the grid, at its centre. It is 0 on a grid that is no place on Earth."""
    centre = longitude_latitude(grid.centre, crs)
    if centre is None:
        return 0.0
    south, north = convert(centre + np.array([[0, -1e-3], [0, 1e-3]]), WGS84, crs)
    # Rounded, so that every machine writes the same decks for SWAN.
    return round(float(np.degrees(np.arctan2(*(north - south)))), 3) if np.isfinite(north - south).all() else 0.0


def physics_of(waves: WaveInput, grid: Grid, crs: str) -> Physics:
    return Physics(
        waves.gamma,
        waves.spread_deg,
        waves.friction_m2_per_s3,
        waves.sides,
        waves.flux or "omnidirectional",
        breaking=waves.whole if waves.breaking is None else waves.breaking,
        north_deg=true_north_deg(grid, crs) if waves.whole else 0.0,
    )


def with_measured_spread(physics: Physics, record: Record) -> tuple[Physics, list[str]]:
    """The record's mean spread, weighted by wave power, if most of that power has one; and lines for the build log."""
    if record.spread_deg is None:
        return physics, []
    power = np.nan_to_num(record.hs_m**2 * record.tp_s) * (1 if record.weight is None else record.weight)
    known = np.isfinite(record.spread_deg)
    if not power[known].sum() > power.sum() / 2:
        return physics, ["The record's directional spread is mostly missing or not in degrees, and is not used."]
    mean_deg = round(np.average(record.spread_deg[known], weights=power[known]))
    used_deg = float(np.clip(mean_deg, *MEASURED_SPREAD_DEG))
    limited = "" if used_deg == mean_deg else f", limited to {used_deg:g}°"
    line = f"The directional spread is the record's mean, {mean_deg}°{limited} (waves.spread_deg sets another)."
    return replace(physics, spread_deg=used_deg), [line]


def physics_for_other_waves(site: Site, waves: WaveInput) -> Physics:
    """The site's physics for a sweep's `waves.path`. Its whole catalogue breaks and is turned, on any site."""
    physics = site.physics or Physics()
    if waves.whole:
        physics = replace(physics, breaking=True, north_deg=true_north_deg(site.grid, site.crs))
    return physics if waves.breaking is None else replace(physics, breaking=waves.breaking)
