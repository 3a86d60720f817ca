"""An offshore wave climate, and how its sea states become spectra."""

from dataclasses import dataclass

import numpy as np

from wecfarm.settings.waves import Flux, Side

HOURS_IN_YEAR = 8760.0


@dataclass(frozen=True, eq=False)
class Cells:
    """A climate's states in a hindcast's cells along the boundary. Arrays are (cells, states).

    `points_m` (cells, 2) is in the site's coordinates.
    """

    points_m: np.ndarray
    hs_m: np.ndarray
    tp_s: np.ndarray
    direction_deg: np.ndarray


@dataclass(frozen=True, eq=False)
class DatedRecord:
    """The usable rows of a wave record, in order of time. `state` is the sea state that each row is part of."""

    time: np.ndarray
    hs_m: np.ndarray
    te_s: np.ndarray
    direction_deg: np.ndarray
    state: np.ndarray


@dataclass(frozen=True, eq=False)
class Climate:
    """Offshore sea states, each array of shape (states,). Weights sum to 1 over `hours_per_year`.

    Directions are nautical degrees, coming from. `monthly` (12, 2) holds each month's mean deep-water
    power in W/m and mean direction, if the states came from a dated record.

    The whole catalogue of a dated record keeps that `record`, and has `month_weights` (12, states) and
    `year_weights` (years, states). Each row sums to 1, or to 0 for a month without data. `years` are the calendar
    years, and `year_coverage` is the share of each that was observed; `year_season_coverage` is that of its
    least observed three months.
    `cells` is set if the waves vary along the boundary; the states are then those of the roughest cell.
    `point_m` is where the states were measured, in the site's coordinates. Without it they are those of open water.
    """

    names: tuple[str, ...]
    hs_m: np.ndarray
    tp_s: np.ndarray
    direction_deg: np.ndarray
    weight: np.ndarray
    hours_per_year: float = HOURS_IN_YEAR
    monthly: np.ndarray | None = None
    month_weights: np.ndarray | None = None
    years: np.ndarray | None = None
    year_weights: np.ndarray | None = None
    year_coverage: np.ndarray | None = None
    cells: Cells | None = None
    point_m: np.ndarray | None = None
    record: DatedRecord | None = None
    year_season_coverage: np.ndarray | None = None


@dataclass(frozen=True, eq=False)
class Storms:
    """One offshore storm for each sector. They are the 50-year storms if `extreme`, and else the highest seas known."""

    states: Climate
    extreme: bool


@dataclass(frozen=True)
class Physics:
    """How sea states become spectra and cross the grid. `sides` are those that waves may enter by.

    `north_deg` is the bearing of true north on the grid, which is added to the climate's directions.
    """

    gamma: float = 3.3
    spread_deg: float = 20.0
    friction_m2_per_s3: float = 0.038
    sides: tuple[Side, ...] = ("N", "E", "S", "W")
    flux: Flux = "omnidirectional"
    breaking: bool = False
    north_deg: float = 0.0
