"""A real device's power matrix, applied to each node's own wave height and period in every sea state."""

import numpy as np

from wecfarm.io.tables.matrix import Matrix
from wecfarm.jit import frozen, kernel, kernel_inline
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
    """Bilinear between bin centres, level out to the outer bins' edges, and zero beyond them.

    Below the first row, power falls to zero with Hs², as the waves' own power does.
    """
    hs_m, period_s = np.broadcast_arrays(hs_m, period_s)
    output = np.empty(hs_m.shape)
    arrays = matrix.heights_m, matrix.periods_s, matrix.values, hs_m.ravel(), period_s.ravel()
    _look_up(*(frozen(array, np.float64) for array in arrays), output.reshape(-1))
    return output


@kernel
def _look_up(
    heights_m: np.ndarray,
    periods_s: np.ndarray,
    values: np.ndarray,
    hs_m: np.ndarray,
    period_s: np.ndarray,
    output: np.ndarray,
) -> None:
    row, column = 0, 0
    for sea in range(len(output)):
        output[sea] = 0.0
        is_low = hs_m[sea] < heights_m[0]
        if hs_m[sea] > 0 and (is_low or _is_covered(heights_m, hs_m[sea])) and _is_covered(periods_s, period_s[sea]):
            row, up = _place(heights_m, hs_m[sea], row)
            column, across = _place(periods_s, period_s[sea], column)
            total = values[row, column] * (1 - up) * (1 - across) + values[row, column + 1] * (1 - up) * across
            total += values[row + 1, column] * up * (1 - across)
            output[sea] = total + values[row + 1, column + 1] * up * across
            if is_low:
                output[sea] *= (hs_m[sea] / heights_m[0]) ** 2


@kernel_inline
def _is_covered(centres: np.ndarray, value: float) -> bool:
    return 1.5 * centres[0] - 0.5 * centres[1] <= value <= 1.5 * centres[-1] - 0.5 * centres[-2]


@kernel_inline
def _place(centres: np.ndarray, value: float, index: int) -> tuple[int, float]:
    """The centre below the value, searched for from `index`, and how far the value is towards the next."""
    value = min(max(value, centres[0]), centres[-1])
    while value < centres[index]:
        index -= 1
    while index < len(centres) - 2 and value >= centres[index + 1]:
        index += 1
    return index, (value - centres[index]) / (centres[index + 1] - centres[index])
