"""Depth-induced breaking after Battjes and Janssen (1978), with SWAN's default constants.

Breaking takes the same share from every frequency and direction at a node. So a sea state's waves are its
linear ones times a share r, which starts at 1 offshore and travels with the linear energy flux F:

    F . grad r = -2 alpha f Qb / b^2 r m0,    b = Hrms / (gamma d),    (1 - Qb) / -ln Qb = b^2

Here m0 is the linear variance, f the mean frequency, Qb the share of waves that break, and Hrms^2 = 8 r m0.
The flux is split into three equal streams, which have its mean direction and its spread, and each carries its
own r: the loss on a shoal then fans out behind it.
"""

from typing import NamedTuple

import numpy as np

from wecfarm.geo.grid import Grid
from wecfarm.jit import kernel, kernel_inline
from wecfarm.waves.energy_balance import MIN_DEPTH_M

ALPHA = 1.0
BREAKER_INDEX = 0.73
# A node is in the surf zone where this share of the waves breaks.
SURF_SHARE = 0.01
SURF_HS_OVER_DEPTH = float(BREAKER_INDEX * np.sqrt(2 * (SURF_SHARE - 1) / np.log(SURF_SHARE)))
_STREAMS = 3
_ONSET = 0.075  # of b^2: fewer than two waves in a million break below it
_SETTLED = 1e-4
_MAX_SWEEPS = 60
_STEPS = 2000
_BREAKING = np.geomspace(1e-30, 1 - 1e-9, 50_000)
_SQUARES = np.linspace(0, 1, _STEPS + 1)
# Qb / b^2, at even steps of b^2.
_LOSS = np.interp(_SQUARES, (_BREAKING - 1) / np.log(_BREAKING), _BREAKING) / np.maximum(_SQUARES, 1e-9)


class Totals(NamedTuple):
    """One state's linear waves, summed over the spectrum. Each is (y, x), and fluxes are in m^3/s."""

    variance: np.ndarray
    first_moment: np.ndarray  # variance times frequency
    flux: np.ndarray  # from all directions
    flux_x: np.ndarray
    flux_y: np.ndarray


def unbroken_share(
    grid: Grid, depth: np.ndarray, totals: Totals, entrances: np.ndarray, arriving: np.ndarray | None = None
) -> np.ndarray:
    """The share (y, x) of the linear energy that is left. `entrances` says if waves come in by W, E, S and N.

    They come in whole, or with the share `arriving` at each of `edge_nodes`.
    """
    framed = (grid.shape[0] + 2, grid.shape[1] + 2)
    streams, shares = np.zeros((*framed, _STREAMS, 2), np.float32), np.ones((*framed, _STREAMS), np.float32)
    squares, stale = np.zeros(framed, np.float32), np.zeros(framed, np.bool_)
    _split(np.ascontiguousarray(depth, np.float64), *totals, grid.dx, grid.dy, streams, squares, stale)
    # The frame repeats the flux of an edge that waves come in by, and keeps its share.
    for enters, inward in zip(
        entrances, (streams.swapaxes(0, 1), streams.swapaxes(0, 1)[::-1], streams, streams[::-1])
    ):
        if enters:
            inward[0] = inward[1]
    if arriving is not None:
        sides = np.split(arriving[:, None], np.cumsum(np.repeat(grid.shape, 2))[:3])
        shares[1:-1, 0], shares[1:-1, -1], shares[0, 1:-1], shares[-1, 1:-1] = sides
        stale[[1, -2], 1:-1] = True
        stale[1:-1, [1, -2]] = True
    east, north = bool(totals.flux_x.sum() > 0), bool(totals.flux_y.sum() > 0)
    orders = [(east, north), (not east, north), (east, not north), (not east, not north)]
    scratch = np.zeros((2, _STREAMS))
    for sweep in range(_MAX_SWEEPS):
        if not _sweep(*orders[sweep % 4], streams, squares, totals.first_moment, _LOSS, shares, stale, scratch):
            break
    inner = shares[1:-1, 1:-1]
    return (inner[..., 0] + inner[..., 1] + inner[..., 2]) / _STREAMS


@kernel
def _split(
    depth: np.ndarray,
    variance: np.ndarray,
    first_moment: np.ndarray,
    flux: np.ndarray,
    flux_x: np.ndarray,
    flux_y: np.ndarray,
    dx: float,
    dy: float,
    streams: np.ndarray,
    squares: np.ndarray,
    stale: np.ndarray,
) -> None:
    """Fill in each stream's flux per metre of x and of y, the linear b^2, and where breaking sets in."""
    for row in range(depth.shape[0]):
        for column in range(depth.shape[1]):
            if not (depth[row, column] > MIN_DEPTH_M and variance[row, column] > 1e-12):
                continue
            x, y = float(flux_x[row, column]), float(flux_y[row, column])
            net = np.sqrt(x * x + y * y) + 1e-30
            whole = max(float(flux[row, column]), net)
            x, y = x * (whole / net), y * (whole / net)
            cos = 1.5 * net / whole - 0.5
            sin = np.sqrt(max(1 - cos * cos, 0.0))
            here = streams[row + 1, column + 1]
            here[0, 0], here[0, 1] = (x * cos + y * sin) / dx, (y * cos - x * sin) / dy
            here[1, 0], here[1, 1] = x / dx, y / dy
            here[2, 0], here[2, 1] = (x * cos - y * sin) / dx, (y * cos + x * sin) / dy
            square = 8 * variance[row, column] / (BREAKER_INDEX * depth[row, column]) ** 2
            squares[row + 1, column + 1] = square
            stale[row + 1, column + 1] = square > _ONSET and first_moment[row, column] > 0


@kernel
def _sweep(
    east: bool,
    north: bool,
    streams: np.ndarray,
    squares: np.ndarray,
    first_moment: np.ndarray,
    loss: np.ndarray,
    shares: np.ndarray,
    stale: np.ndarray,
    scratch: np.ndarray,
) -> int:
    """Update the stale nodes in one order, and mark those downstream of a change. Returns how many changed."""
    rows, columns = first_moment.shape
    arriving, exposure = scratch[0], scratch[1]
    changed = 0
    for row_step in range(rows):
        row = row_step + 1 if north else rows - row_step
        for column_step in range(columns):
            column = column_step + 1 if east else columns - column_step
            if not stale[row, column] or squares[row, column] == 0:
                continue
            stale[row, column] = False
            rate = 2 * ALPHA * max(first_moment[row - 1, column - 1], 0)
            previous = 0.0
            for stream in range(_STREAMS):
                west_in, east_in = max(streams[row, column - 1, stream, 0], 0), -streams[row, column + 1, stream, 0]
                south_in, north_in = max(streams[row - 1, column, stream, 1], 0), -streams[row + 1, column, stream, 1]
                east_in, north_in = max(east_in, 0), max(north_in, 0)
                inflow = west_in + east_in + south_in + north_in
                kept = west_in * shares[row, column - 1, stream] + east_in * shares[row, column + 1, stream]
                kept += south_in * shares[row - 1, column, stream] + north_in * shares[row + 1, column, stream]
                # A stream that nothing flows into was turned from its neighbours, and has their share.
                arriving[stream] = kept / inflow if inflow > 0 else -1.0
                outflow = abs(streams[row, column, stream, 0]) + abs(streams[row, column, stream, 1])
                exposure[stream] = rate / max(inflow, outflow, 1e-30)
                previous += shares[row, column, stream] / _STREAMS
            most = max(arriving[0], arriving[1], arriving[2])
            for stream in range(_STREAMS):
                if arriving[stream] < 0:
                    arriving[stream] = most if most >= 0 else 1.0
            lost = _balance(arriving, exposure, squares[row, column], previous, loss)
            for stream in range(_STREAMS):
                share = arriving[stream] / (1 + exposure[stream] * lost)
                if abs(share - shares[row, column, stream]) > _SETTLED * share:
                    stale[row, column + (1 if streams[row, column, stream, 0] > 0 else -1)] = True
                    stale[row + (1 if streams[row, column, stream, 1] > 0 else -1), column] = True
                    shares[row, column, stream] = share
                    changed += 1
    return changed


@kernel_inline
def _balance(arriving: np.ndarray, exposure: np.ndarray, square: float, share: float, loss: np.ndarray) -> float:
    """The Qb / b^2 at which a node's loss and its height agree, by Newton's method within a bracket."""
    if square <= _ONSET:
        return 0.0
    low, high, lost = 0.0, 1.0, 0.0
    for _ in range(30):
        place = min(share * square, 1.0) * _STEPS
        step = min(int(place), _STEPS - 1)
        rise = loss[step + 1] - loss[step]
        lost = loss[step] + rise * (place - step)
        left, falls = 0.0, 0.0
        for stream in range(_STREAMS):
            passing = 1 / (1 + exposure[stream] * lost)
            left += arriving[stream] * passing / _STREAMS
            falls += arriving[stream] * exposure[stream] * passing * passing / _STREAMS
        if abs(left - share) < 0.1 * _SETTLED * share:
            break
        if left > share:
            low = share
        else:
            high = share
        share += (left - share) / (1 + (falls * rise * _STEPS * square if place < _STEPS else 0.0))
        if not low < share <= high:
            share = (low + high) / 2
    return lost
