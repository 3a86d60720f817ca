"""Carry a whole wave climate over a seabed with the built-in spectral solver."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from wecfarm.geo.grid import Grid
from wecfarm.waves.boundary import boundary_of, solve_spectra
from wecfarm.waves.breaking import BREAKER_INDEX
from wecfarm.waves.climate import Climate, Physics
from wecfarm.waves.nest import Domain, Nest
from wecfarm.waves.solved import solved_states
from wecfarm.waves.spectrum import DENSITY, GRAVITY
from wecfarm.waves.states import Inflow, LinearStates

MAX_NODES = 2_000_000
MIN_SPREAD_DEG = 5.0
# Unbroken waves would break where Hs passes this share of the depth, for this share of the offshore energy.
BREAKING_HS_OVER_DEPTH = 0.6
BREAKING_ENERGY_SHARE = 0.05


def mean_power(
    grid: Grid, depth: np.ndarray, climate: Climate, physics: Physics, outer: Sequence[Domain] = ()
) -> tuple[np.ndarray, np.ndarray]:
    """The annual mean wave power in W/m (Eq. 8) and the root mean square of Hs in metres, each (y, x).

    The offshore waves enter the first of the `outer` domains, or else the grid itself.
    """
    nest = Nest.around(grid, depth, outer)
    if outer or physics.flux == "net":
        means = solved_states(nest, climate, physics).means
    else:
        means = _linear_means(nest, climate, physics)
        if physics.breaking:
            solved = solved_states(nest, climate, physics)
            linear = solved.linear_means
            means *= np.divide(solved.means, linear, out=np.ones_like(linear), where=linear > 0)
    flux, variance = np.maximum(means, 0)
    return DENSITY * GRAVITY * flux, 4 * np.sqrt(variance)


def highest_hs(
    grid: Grid,
    depth: np.ndarray,
    storms: Climate,
    physics: Physics,
    outer: Sequence[Domain] = (),
    inflow: Inflow | None = None,
) -> np.ndarray:
    """The highest Hs in metres (y, x) that any of the storms brings. They break, whatever `physics` says."""
    variance = np.zeros(grid.shape)
    states = LinearStates(Nest.around(grid, depth, outer), storms, replace(physics, breaking=True), inflow=inflow)
    for waves in states.waves():
        variance = np.maximum(variance, waves.share * waves.totals.variance)
    # At the shoreline a cell is wider than the surf zone in it, and too little breaks on the way there.
    return np.minimum(4 * np.sqrt(variance), np.sqrt(2) * BREAKER_INDEX * np.fmax(depth, 0))


def breaking_nodes(depth: np.ndarray, rms_hs_m: np.ndarray, climate: Climate) -> np.ndarray:
    """Where a solve without breaking overstates the power. All states are scaled like their mean."""
    order = np.argsort(-climate.hs_m)
    energy = np.cumsum((climate.weight * climate.hs_m**2 * climate.tp_s)[order])
    storm_m = climate.hs_m[order][np.searchsorted(energy, BREAKING_ENERGY_SHARE * energy[-1])]
    local_m = storm_m * rms_hs_m / np.sqrt(climate.weight @ climate.hs_m**2)
    return (depth > 0) & (local_m > BREAKING_HS_OVER_DEPTH * depth)


def _linear_means(nest: Nest, climate: Climate, physics: Physics) -> np.ndarray:
    """The mean omnidirectional flux and variance. They are linear in the spectrum, so the mean spectrum gives them."""
    boundary = boundary_of(nest.site.grid, climate, physics)
    by_cell = [np.einsum("s,sp,sh->ph", climate.weight, *cell) for cell in zip(boundary.variance, boundary.spread)]
    spectra = list(np.hstack(by_cell)[:, None])
    means = np.zeros((2, *nest.site.grid.shape))
    for solution in solve_spectra(nest, physics, boundary.periods_s, spectra, {0}, boundary.cell_shares):
        variance = solution.moments[0][0, 0]
        means[0] += variance * solution.speeds[0]
        means[1] += variance
    return means
