"""The waves on a nested site's edge, as SWAN's file of spectra for its command BOUNDNEST1."""

from collections.abc import Iterator

import numpy as np

from wecfarm.waves.boundary import headings_for
from wecfarm.waves.climate import Climate, Physics
from wecfarm.waves.energy_balance import edge_nodes
from wecfarm.waves.nest import Domain, Nest
from wecfarm.waves.spectrum import jonswap_density
from wecfarm.waves.states import LinearStates

POINTS_A_SIDE = 17
# A deck's frequencies, over its state's peak frequency.
RELATIVE_HERTZ = np.geomspace(0.5, 6, 27)
_LARGEST_COUNT = 99_999


def boundary_spectra(nest: Nest, climate: Climate, physics: Physics) -> Iterator[str]:
    """The text of each state's file."""
    edge = _anticlockwise(nest.site)
    nodes = nest.site.edge[edge]
    states = LinearStates(nest, climate, physics, edge=edge)
    periods_s = states.boundary.periods_s
    of_period = states.period[:, None] == np.arange(len(periods_s))
    headings_deg = np.degrees(headings_for(physics))
    for waves in states.waves():
        hertz = RELATIVE_HERTZ / climate.tp_s[waves.state]
        by_period = (states.edge_spectra * states.mixture[waves.state]) @ of_period
        variance = np.maximum(by_period @ _spread_over(hertz, periods_s, physics.gamma), 0)
        variance *= (waves.share.flat[nodes] * (nest.site.depth.flat[nodes] > 0))[:, None, None]
        density = variance / np.gradient(hertz) / (360 / len(headings_deg))
        yield _text(nest.site.grid.points(nodes), hertz, headings_deg, density.swapaxes(1, 2))


def same_spectra(text: str, other: str) -> bool:
    """Whether two files have the same points and nearly the same peaks. Their last digits differ between processors."""
    (head, *spectra), (other_head, *others) = text.split("FACTOR"), other.split("FACTOR")
    if head != other_head or len(spectra) != len(others):
        return False
    try:
        peaks = np.array([[float(spectrum.split(maxsplit=1)[0]) for spectrum in file] for file in (spectra, others)])
    except (ValueError, IndexError):
        return False
    return bool(np.allclose(peaks[0], peaks[1], rtol=0.02, atol=1e-3 * peaks.max(initial=0)))


def _anticlockwise(site: Domain) -> np.ndarray:
    """Indices into the site's edge, from its south-west corner: the corners, and points along each side's sea."""
    sides, first = {}, 0
    for side, nodes in edge_nodes(site.grid).items():
        sea = np.flatnonzero(site.depth.flat[nodes] > 0)
        along = sea[np.linspace(0, len(sea) - 1, POINTS_A_SIDE).round().astype(int)] if len(sea) else sea
        sides[side] = first + np.unique([0, *along, len(nodes) - 1])
        first += len(nodes)
    return np.concatenate([sides["S"][:-1], sides["E"][:-1], sides["N"][:0:-1], sides["W"][:0:-1]])


def _spread_over(hertz: np.ndarray, periods_s: np.ndarray, gamma: float) -> np.ndarray:
    """The share (periods, frequencies) of each period's variance at each frequency, as JONSWAP's shape has it."""
    nearness = np.array([np.interp(1 / hertz, periods_s, row) for row in np.eye(len(periods_s))])
    variance = nearness * jonswap_density(RELATIVE_HERTZ, gamma) * np.gradient(hertz)
    return variance / np.maximum(variance.sum(axis=1, keepdims=True), 1e-300)


def _text(points_m: np.ndarray, hertz: np.ndarray, headings_deg: np.ndarray, density: np.ndarray) -> str:
    """`density` is (points, frequencies, headings), in m²/Hz/degree."""
    lines = [
        "SWAN   1",
        *("LOCATIONS", str(len(points_m)), *(f"{x:.3f} {y:.3f}" for x, y in points_m)),
        *("AFREQ", str(len(hertz)), *(f"{value:.5f}" for value in hertz)),
        *("CDIR", str(len(headings_deg)), *(f"{value:.4f}" for value in headings_deg)),
        *("QUANT", "1", "VaDens", "m2/Hz/degr", "-99"),
    ]
    for spectrum in density:
        if not spectrum.max() > 1e-20:
            lines.append("ZERO")
            continue
        factor = float(f"{spectrum.max() / _LARGEST_COUNT:.2e}")
        counts = np.rint(spectrum / factor).astype(int).tolist()
        lines += ["FACTOR", f"{factor:.2e}", *(" ".join(map(str, row)) for row in counts)]
    return "\n".join(lines) + "\n"
