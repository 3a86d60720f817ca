"""A real device's power matrix, applied to each node's own wave height and period in every sea state."""

import numpy as np
import scipy

from wecfarm.io.tables.matrix import Matrix
from wecfarm.site.model import Site
from wecfarm.site.state_fields import state_fields
from wecfarm.waves.climate import Physics
from wecfarm.waves.spectrum import energy_period_ratio


def mean_output_kw(site: Site, matrix: Matrix, rated_kw: float, samples: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The mean output on each node (y, x); and Hs, Te and heading at the nodes `samples`, as (3, samples, states)."""
    gamma, mean_kw, seas = (site.physics or Physics()).gamma, np.zeros(site.grid.shape), []
    for nodes, hs_m, te_s, heading in state_fields(site):
        assert site.climate is not None
        total = np.zeros(hs_m.shape[1])
        for weight, heights, periods in zip(site.climate.weight, hs_m, te_s):
            total += weight * output_kw(matrix, rated_kw, gamma, heights, periods)
        mean_kw.flat[nodes] = total
        first = nodes.start or 0
        kept = samples[(samples >= first) & (samples < first + len(total))] - first
        seas.append(np.array([field[:, kept].T for field in (hs_m, te_s, heading)], np.float16))
    return mean_kw, np.ascontiguousarray(np.concatenate(seas, axis=1))


def output_kw(matrix: Matrix, rated_kw: float, gamma: float, hs_m: np.ndarray, te_s: np.ndarray) -> np.ndarray:
    to_matrix_period = 1 / energy_period_ratio(gamma) if matrix.period_kind == "peak" else 1.0
    return np.minimum(look_up(matrix, hs_m, te_s * to_matrix_period), rated_kw)


def look_up(matrix: Matrix, hs_m: np.ndarray, period_s: np.ndarray) -> np.ndarray:
    """Bilinear between bin centres, level out to the outer bins' edges, and zero beyond them."""
    inside, clipped = hs_m > 0, []
    for centres, values in ((matrix.heights_m, hs_m), (matrix.periods_s, period_s)):
        inside &= (values >= 1.5 * centres[0] - 0.5 * centres[1]) & (values <= 1.5 * centres[-1] - 0.5 * centres[-2])
        clipped.append(np.clip(np.nan_to_num(values).astype(np.float64), centres[0], centres[-1]))
    table = scipy.interpolate.RegularGridInterpolator((matrix.heights_m, matrix.periods_s), matrix.values)
    return np.where(inside, table(tuple(clipped)), 0.0)
