"""The stationary energy balance of one wave period over a seabed.

With F = c_g E the flux density and a the heading (anticlockwise from +x, going to):

    d(F cos a)/dx + d(F sin a)/dy + d(F turn)/da = -decay F,    turn = (sin a dc/dx - cos a dc/dy) / c

Space is differenced upwind and swept from the four corners, one quadrant of headings at a time; the
headings of a node are solved together, as a tridiagonal system. Land absorbs. The scheme is linear in
the boundary spectrum, so several spectra share one sweep.

Upwind differences blur a shadow, the more so the larger the cells. Differences across the whole upwind
cell (the box scheme) do not. With a share c of those, a grid blurs as one with (1 - c) times its spacing.
"""

from collections.abc import Sequence

import numpy as np

from wecfarm.geo.grid import Grid
from wecfarm.jit import kernel
from wecfarm.waves.four_spectra import TINY, TOGETHER, add_weighted, substitute, weighted_sum
from wecfarm.waves.spectrum import GRAVITY, group_velocity, wavenumber

MIN_DEPTH_M = 0.05
MAX_ITERATIONS = 12
# Of the flux summed over the grid. Nodes at the shoreline settle last, and are 1% off at ten times this.
CONVERGED = 3e-5
# Turning is differenced half upwind, half centrally, as SWAN does by default.
UPWIND = 0.75


def heading_bins(count: int) -> np.ndarray:
    """Bin centres in radians; `count` is a multiple of 4, so that no bin straddles an axis."""
    return (np.arange(count) + 0.5) * 2 * np.pi / count


def edge_nodes(grid: Grid) -> dict[str, np.ndarray]:
    """The nodes of each side, from the south or the west, in the order in which the sweep counts them."""
    rows, columns = grid.shape
    west, south = np.arange(rows) * columns, np.arange(columns)
    return {"W": west, "E": west + columns - 1, "S": south, "N": south + west[-1]}


def whole_edge(grid: Grid) -> np.ndarray:
    """The nodes of all four sides, in the order of `edge_nodes`."""
    return np.concatenate(list(edge_nodes(grid).values()))


class PeriodBalance:
    """The balance of one period over `depth` (y, x). After a solve, it holds the flux of several spectra.

    `centred` is the share of the box scheme, below 1.
    """

    def __init__(
        self, grid: Grid, depth: np.ndarray, period_s: float, friction: np.ndarray | float, centred: float = 0.0
    ) -> None:
        self.grid, self._centred = grid, centred
        self._medium, self.speed = _medium(grid, depth, period_s, friction)

    def solve_offshore(self, spectra: np.ndarray, sides: Sequence[str], cell_shares: np.ndarray | None = None) -> None:
        """Let `spectra` (spectra, headings), as variance in each bin, enter by `sides`.

        Where the boundary varies, a spectrum holds the headings of one cell after another, and `cell_shares`
        (edge nodes, cells) blends them at each of `edge_nodes`.
        """
        if cell_shares is None:
            cell_shares = np.ones((2 * sum(self.grid.shape), 1))
        by_cell = np.ascontiguousarray(spectra.T, dtype=np.float32).reshape(cell_shares.shape[1], -1, len(spectra))
        boundary = np.tensordot(cell_shares.astype(np.float32), by_cell, 1)
        self._iterate(boundary, np.abs(by_cell).mean(axis=0), sides)

    def solve_nested(self, edge_flux: np.ndarray) -> np.ndarray:
        """Let a coarser grid's flux (edge nodes, headings, spectra) enter by every side. Returns it as variance."""
        edge = whole_edge(self.grid)
        boundary = (edge_flux / self.speed.flat[edge][:, None, None]).astype(np.float32)
        self._iterate(boundary, np.abs(edge_flux).mean(axis=0) / self.speed.max(), "WESN")
        return boundary

    def moments(self) -> np.ndarray:
        """The variance times 1, cos a and sin a; shape (3, spectra, y, x)."""
        quarter, spectra = self._flux.shape[3:]
        centres = (np.arange(4 * quarter) + 0.5) * (2 * np.pi / (4 * quarter))
        moments = np.zeros((3, spectra, *self.grid.shape), np.float32)
        _integrate(self._flux, self._medium, np.cos(centres), np.sin(centres), moments)
        return moments

    def flux_at(self, rows: np.ndarray, columns: np.ndarray, weights: np.ndarray) -> np.ndarray:
        """The flux (points, headings, spectra) between nodes. The arguments are (points, nodes around each)."""
        by_quadrant = np.einsum("qpnhs,pn->pqhs", self._flux[:, rows + 1, columns + 1], weights)
        return by_quadrant.reshape(len(rows), -1, by_quadrant.shape[-1])

    def _iterate(self, boundary: np.ndarray, typical: np.ndarray, sides: Sequence[str]) -> None:
        """`typical` (headings, spectra) is the size of the `boundary`'s variance (edge nodes, headings, spectra)."""
        medium, (rows, columns), (headings, spectra) = self._medium, self.grid.shape, typical.shape
        open_sides = np.array([side in sides for side in "WESN"])
        quarter, width = headings // 4, 2 * np.pi / headings
        # Quadrant first, so that a sweep reads memory in order. The frame of zeros is a closed side.
        flux = self._flux = np.zeros((4, rows + 2, columns + 2, quarter, spectra), np.float32)
        ratios, partial = np.zeros(quarter, np.float32), np.zeros((quarter + 3, spectra), np.float32)
        centres = (np.arange(headings) + 0.5) * width
        faces = np.arange(headings + 1) * width
        along_x, along_y = np.abs(np.cos(centres)) / self.grid.dx, np.abs(np.sin(centres)) / self.grid.dy
        corner = self._centred * (along_x + along_y) / 2
        along = np.stack((along_x - corner, along_y - corner, corner))
        across = np.stack((np.sin(faces) / width, -np.cos(faces) / width))
        carried = typical.reshape(4, -1).sum(axis=1)
        negligible = CONVERGED * carried.sum() * medium[:, :, 0].sum()
        stale = carried > 0
        for quadrant in np.tile(np.argsort(-carried), MAX_ITERATIONS):
            if stale[quadrant]:
                stale[quadrant] = False
                if _sweep(flux, quadrant, medium, boundary, open_sides, along, across, ratios, partial) > negligible:
                    stale[(quadrant + 1) % 4] = stale[(quadrant + 3) % 4] = True


def _medium(
    grid: Grid, depth: np.ndarray, period_s: float, friction: np.ndarray | float
) -> tuple[np.ndarray, np.ndarray]:
    """Group velocity (0 on land), decay and the slopes of log celerity, as (y, x, 4); and the group velocity."""
    wet = depth > MIN_DEPTH_M
    water = np.where(wet, depth, MIN_DEPTH_M)
    omega = 2 * np.pi / period_s
    k = wavenumber(omega, water)
    speed = group_velocity(omega, k, water)
    decay = friction * (omega / (GRAVITY * np.sinh(np.minimum(k * water, 30.0)))) ** 2 / speed
    log_celerity = np.where(wet, -np.log(k), np.nan)
    slope_x, slope_y = _slope(log_celerity, grid.dx), _slope(log_celerity.T, grid.dy).T
    medium = np.stack([np.where(wet, speed, 0), decay, slope_x, slope_y], axis=-1)
    return np.ascontiguousarray(medium), speed


def _slope(field: np.ndarray, step: float) -> np.ndarray:
    """The derivative along the last axis: central at sea, one-sided beside land and at the edge."""
    steps = np.pad(np.diff(field) / step, ((0, 0), (1, 1)), constant_values=np.nan)
    both = np.stack([steps[:, :-1], steps[:, 1:]])
    return np.nansum(both, axis=0) / np.maximum(np.isfinite(both).sum(axis=0), 1)


@kernel
def _sweep(
    flux: np.ndarray,
    quadrant: int,
    medium: np.ndarray,
    boundary: np.ndarray,
    open_sides: np.ndarray,
    along: np.ndarray,
    across: np.ndarray,
    ratios: np.ndarray,
    partial: np.ndarray,
) -> float:
    """Update one quadrant of headings downwind. Returns how much its two outer bins changed."""
    rows, columns, _ = medium.shape
    quarter, spectra = flux.shape[3:]
    first, in_fours = quadrant * quarter, spectra - spectra % TOGETHER
    east, north = (1 if quadrant in (0, 3) else -1), (1 if quadrant < 2 else -1)
    updated, before, after = flux[quadrant], flux[(quadrant + 3) % 4], flux[(quadrant + 1) % 4]
    outer = partial[quarter + 1 :]  # the two outer bins as they were
    change = 0.0
    for row_step in range(rows):
        row = row_step + 1 if north > 0 else rows - row_step
        for column_step in range(columns):
            column = column_step + 1 if east > 0 else columns - column_step
            speed, decay, slope_x, slope_y = medium[row - 1, column - 1]
            if speed == 0:
                continue
            here = updated[row, column]
            behind_x = updated[row, column - east]
            behind_y = updated[row - north, column]
            behind_both = updated[row - north, column - east]
            enters_x = column_step == 0 and open_sides[0 if east > 0 else 1]
            if enters_x or (row_step == 0 and open_sides[2 if north > 0 else 3]):
                if enters_x:
                    edge = row - 1 + (0 if east > 0 else rows)
                else:
                    edge = 2 * rows + column - 1 + (0 if north > 0 else columns)
                for bin_ in range(quarter):
                    for spectrum in range(spectra):
                        value = speed * boundary[edge, first + bin_, spectrum]
                        change += abs(value - here[bin_, spectrum])
                        here[bin_, spectrum] = value
                continue
            # The Thomas algorithm. The neighbouring quadrants' outer bins close it at both ends.
            for spectrum in range(spectra):
                partial[0, spectrum] = before[row, column, quarter - 1, spectrum]
            ratio = 0.0
            from_below, from_here = _face(across[0, first] * slope_x + across[1, first] * slope_y)
            for bin_ in range(quarter):
                heading = first + bin_
                leaves, returns = _face(across[0, heading + 1] * slope_x + across[1, heading + 1] * slope_y)
                diagonal = along[0, heading] + along[1, heading] + along[2, heading] + decay + leaves - from_here
                pivot = 1 / (diagonal + from_below * ratio)
                ratio = ratios[bin_] = returns * pivot
                weight_x = np.float32(along[0, heading] * pivot)
                weight_y = np.float32(along[1, heading] * pivot)
                weight_below = np.float32(from_below * pivot)
                for spectrum in range(0, in_fours, TOGETHER):
                    x, y, below = behind_x[bin_], behind_y[bin_], partial[bin_]
                    weighted_sum(spectrum, partial[bin_ + 1], weight_x, x, weight_y, y, weight_below, below)
                for spectrum in range(in_fours, spectra):
                    arriving = weight_x * behind_x[bin_, spectrum] + weight_y * behind_y[bin_, spectrum]
                    partial[bin_ + 1, spectrum] = arriving + weight_below * partial[bin_, spectrum]
                if along[2, heading] > 0:
                    weight_both = np.float32(along[2, heading] * pivot)
                    total, corner = partial[bin_ + 1], behind_both[bin_]
                    for spectrum in range(0, in_fours, TOGETHER):
                        add_weighted(spectrum, total, weight_both, corner)
                    for spectrum in range(in_fours, spectra):
                        total[spectrum] += weight_both * corner[spectrum]
                from_below, from_here = leaves, returns
            for spectrum in range(spectra):
                outer[0, spectrum], outer[1, spectrum] = here[0, spectrum], here[quarter - 1, spectrum]
            for spectrum in range(0, in_fours, TOGETHER):
                above = after[row, column, 0]
                for bin_ in range(quarter - 1, -1, -1):
                    substitute(spectrum, here[bin_], partial[bin_ + 1], ratios[bin_], above)
                    above = here[bin_]
            for spectrum in range(in_fours, spectra):
                value = after[row, column, 0, spectrum]
                for bin_ in range(quarter - 1, -1, -1):
                    value = partial[bin_ + 1, spectrum] - ratios[bin_] * value
                    value = value if abs(value) > TINY else np.float32(0)
                    here[bin_, spectrum] = value
            for spectrum in range(spectra):
                lowest, highest = outer[0, spectrum], outer[1, spectrum]
                change += abs(here[0, spectrum] - lowest) + abs(here[quarter - 1, spectrum] - highest)
    return change


@kernel
def _face(turn: float) -> tuple[float, float]:
    """How much of the bins below and above a face cross it."""
    below = turn * (UPWIND if turn > 0 else 1 - UPWIND)
    return below, turn - below


@kernel
def _integrate(flux: np.ndarray, medium: np.ndarray, cos: np.ndarray, sin: np.ndarray, moments: np.ndarray) -> None:
    _, spectra, rows, columns = moments.shape
    quarter = flux.shape[3]
    for row in range(rows):
        for column in range(columns):
            if medium[row, column, 0] > 0:
                for spectrum in range(spectra):
                    total, x, y = 0.0, 0.0, 0.0
                    for quadrant in range(4):
                        for bin_ in range(quarter):
                            value = flux[quadrant, row + 1, column + 1, bin_, spectrum]
                            total += value
                            x += value * cos[quadrant * quarter + bin_]
                            y += value * sin[quadrant * quarter + bin_]
                    for moment, value in enumerate((total, x, y)):
                        moments[moment, spectrum, row, column] = value / medium[row, column, 0]
