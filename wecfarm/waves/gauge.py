"""The offshore waves that reproduce a record at the place where it was measured.

Three corrections are made to each sea state. Its offshore direction is the one that refraction and shelter turn into
the recorded direction. The variance of each period is divided by the share of it that arrives. And where the state
breaks on its way, it is raised until what is left is the record.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from wecfarm.waves.boundary import headings_for, solve_spectra
from wecfarm.waves.climate import Climate, Physics
from wecfarm.waves.nest import SHELF_M, Domain, Nest, Stencil
from wecfarm.waves.spectrum import energy_period_ratio, spreading

# A sea that the model keeps from the place, such as a wind sea off the land, says little about the open water. So none
# is raised over this many times as much as the climate's seas are on average, and none over MOST_RAISED times.
MOST_RAISED_OVER_MEAN = 3.0
MOST_RAISED = 50.0
# Behind the breakers, any offshore height gives nearly the same waves.
MOST_RAISED_FOR_BREAKING = 3.0
# What counts alike in choosing an offshore direction: missing the recorded direction, turning away from it, and a
# factor on the variance.
MISS_DEG, TURN_DEG, LOG_FACTOR = 5.0, 30.0, np.log(2.0)
_PERIODS_S = np.array([5.0, 8.0, 12.0, 17.0])
_DIRECTIONS_DEG = np.arange(0.0, 360.0, 18.0)
_SETTLED = 2e-3
_MAX_TRIALS = 8


@dataclass(frozen=True, eq=False)
class Gauge:
    """Where a record was measured: the `stencil` on the nest's domain `index`."""

    index: int
    stencil: Stencil

    def value(self, fields: np.ndarray) -> np.ndarray:
        """Fields (..., y, x) of its domain, at the place."""
        return self.stencil.of(fields)[..., 0]


def gauge_of(nest: Nest, climate: Climate) -> Gauge | None:
    """None without an outer domain, and where the climate has no place in its sea."""
    if not nest.is_nested or climate.point_m is None or (place := nest.locate(climate.point_m)) is None:
        return None
    return Gauge(*place)


def offshore_directions(nest: Nest, gauge: Gauge, climate: Climate, physics: Physics) -> np.ndarray:
    """For each state, the nautical direction in open water. It is the recorded one where nothing is in the way."""
    assert climate.point_m is not None
    # The widest domain tells the directions well enough, and quickly; in shallow water, with the fine ones there.
    is_shallow = gauge.value(np.nan_to_num(nest.domains[gauge.index].depth)) < SHELF_M
    on_the_way = [index for index in nest.lineage(gauge.index) if index == 0 or (is_shallow and index in nest.fine)]
    outer = tuple(nest.domains[index] for index in on_the_way if nest.domains[index] in nest.outer)
    table = _arrivals(outer, tuple(climate.point_m), replace(physics, breaking=False))
    if table is None:
        return climate.direction_deg
    turns_deg = np.arange(-60.0, 60.25, 0.25)
    te_s = climate.tp_s * energy_period_ratio(physics.gamma)
    directions_deg = np.empty(len(te_s))
    for state, recorded_deg in enumerate(climate.direction_deg):
        nearness = [np.interp(np.log(te_s[state]), np.log(_PERIODS_S), row) for row in np.eye(len(_PERIODS_S))]
        variance, x, y = (
            np.interp(recorded_deg + turns_deg, _DIRECTIONS_DEG, moment, period=360) for moment in table @ nearness
        )
        miss_deg = (270 - np.degrees(np.arctan2(y, x)) - physics.north_deg - recorded_deg + 180) % 360 - 180
        log_factor = np.log(np.clip(variance, 1e-6, 1))
        cost = (miss_deg / MISS_DEG) ** 2 + (turns_deg / TURN_DEG) ** 2 + (log_factor / LOG_FACTOR) ** 2
        directions_deg[state] = (recorded_deg + turns_deg[cost.argmin()]) % 360
    return directions_deg


def period_factors(recorded: np.ndarray, arriving: np.ndarray, weight: np.ndarray) -> np.ndarray:
    """What turns the `arriving` variance into the `recorded` one. All three are (states, periods)."""
    usual = (weight @ recorded) / np.maximum(weight @ arriving, 1e-30)
    most = np.clip(MOST_RAISED_OVER_MEAN * usual, 1, MOST_RAISED)
    return np.clip(recorded / np.maximum(arriving, 1e-30), 1 / MOST_RAISED, most)


def breaking_factor(share_left: Callable[[float], float]) -> tuple[float, float]:
    """The factor on a state's variance at which factor x `share_left(factor)` is 1, and that share.

    It is found by the secant method, and `share_left` is called with it last.
    """
    factor, slope = 1.0, 1.0
    arriving = max(share_left(factor), 1e-6)
    for _ in range(_MAX_TRIALS):
        trial = float(np.clip(factor * arriving ** (-1 / slope), 1, MOST_RAISED_FOR_BREAKING))
        if abs(arriving - 1) < _SETTLED or trial == factor:
            break
        now = max(trial * share_left(trial), 1e-6)
        slope = float(np.clip(np.log(now / arriving) / np.log(trial / factor), 0.05, 1))
        factor, arriving = trial, now
    return factor, arriving / factor


@lru_cache(maxsize=1)  # The sea states and the storms share it.
def _arrivals(outer: tuple[Domain, ...], point_m: tuple[float, ...], physics: Physics) -> np.ndarray | None:
    """The moments at a point of unit seas from all round; shape (3, directions, periods). None if it is on land."""
    nest = Nest(outer)
    if (place := nest.locate(np.array(point_m))) is None:
        return None
    gauge = Gauge(*place)
    spectra = spreading(headings_for(physics), _DIRECTIONS_DEG + physics.north_deg, physics.spread_deg)
    solutions = solve_spectra(nest, physics, _PERIODS_S, [spectra] * len(_PERIODS_S), {gauge.index})
    moments = np.hstack([gauge.value(solution.moments[gauge.index]) for solution in solutions])
    return moments.reshape(3, len(_PERIODS_S), -1).swapaxes(1, 2)
