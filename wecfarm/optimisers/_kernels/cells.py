"""The best layout met so far with its centre in each cell of a map, and the moves that draw on those layouts.

A trial that strays into another cell is offered to that one, so neighbours help each other, as in MAP-Elites. A search
of the whole site has a map of one cell.
"""

import math
from typing import NamedTuple

import numpy as np

from wecfarm.jit import kernel, kernel_inline
from wecfarm.optimisers._kernels.moves import gather, nearest_place, repair
from wecfarm.optimisers._kernels.random_numbers import below, uniform
from wecfarm.problem.compiled import Totals, delivered_mwh, lcoe_of
from wecfarm.problem.packed import PackedPark, allowed_place, copy, position


class BestByCell(NamedTuple):
    """Cells are squares of `side` nodes, from the south-west corner of the whole grid."""

    lcoe: np.ndarray  # (rows, columns); inf where no layout is known
    aep_mwh: np.ndarray
    layouts: np.ndarray  # places (rows, columns, devices)
    side: int


def empty_cells(grid_shape: tuple[int, int], devices: int, side: int) -> BestByCell:
    shape = tuple(math.ceil(nodes / side) for nodes in grid_shape)
    return BestByCell(np.full(shape, np.inf), np.zeros(shape), np.zeros((*shape, devices), np.uint32), side)


@kernel_inline
def centre(packed: PackedPark, best: BestByCell, columns: int, rows: int, count: int) -> tuple[float, float]:
    """In cells, from the sums of the devices' columns and rows."""
    across = (columns / count + packed.first_column + 0.5) / best.side
    up = (rows / count + packed.first_row + 0.5) / best.side
    return across, up


@kernel_inline
def cells_outside(at: tuple[float, float], row: int, column: int) -> float:
    across, up = at
    return max(abs(across - column - 0.5) - 0.5, 0.0) + max(abs(up - row - 0.5) - 0.5, 0.0)


@kernel_inline
def offer(best: BestByCell, at: tuple[float, float], layout: np.ndarray, totals: Totals) -> None:
    column, row = int(at[0]), int(at[1])
    if lcoe_of(totals) < best.lcoe[row, column]:
        best.lcoe[row, column] = lcoe_of(totals)
        best.aep_mwh[row, column] = delivered_mwh(totals)
        for device in range(len(layout)):
            best.layouts[row, column, device] = layout[device]


@kernel_inline
def place_near(packed: PackedPark, column: float, row: float) -> int:
    """As `nearest_place`, from a column and a row, and without a call."""
    return allowed_place(packed, int(column + 0.5), int(row + 0.5))


@kernel_inline
def propose_in_cell(
    packed: PackedPark, best: BestByCell, layout: np.ndarray, device: int, row: int, column: int, stream: np.ndarray
) -> int:
    """A place of another cell's park, or anywhere, or a step away, or just clear of another device."""
    kind, step = uniform(stream), min(packed.dx, packed.dy)
    if kind < 0.2:
        rows, columns = best.lcoe.shape
        if kind < 0.05:
            row, column = below(stream, rows), below(stream, columns)
        else:
            row = min(max(row + below(stream, 5) - 2, 0), rows - 1)
            column = min(max(column + below(stream, 5) - 2, 0), columns - 1)
        if best.lcoe[row, column] < math.inf:
            return int(best.layouts[row, column, below(stream, len(layout))])
    if kind < 0.23:
        return int(packed.places[below(stream, len(packed.places))])
    spacing = max(math.sqrt(packed.conflict_m2), step)
    if kind < 0.55:
        origin, reach = layout[device], 1.5 * step + spacing * uniform(stream) ** 3
    elif kind < 0.65:
        origin, reach = layout[device], step * min(best.side, 20) * len(layout) * uniform(stream)
    else:
        origin, reach = layout[below(stream, len(layout))], 1.2 * spacing + step
    east = reach / packed.dx * (2 * uniform(stream) - 1)
    north = reach / packed.dy * (2 * uniform(stream) - 1)
    return place_near(packed, (origin & 0xFFFF) + east, (origin >> 16) + north)


@kernel
def start_in_cell(
    packed: PackedPark, best: BestByCell, layout: np.ndarray, row: int, column: int, stream: np.ndarray
) -> None:
    """The cell's own park, or a neighbour's as it is or moved here, or a new one."""
    kind = uniform(stream)
    rows, columns = best.lcoe.shape
    from_row, from_column = row, column
    if kind > 0.3:
        from_row = min(max(row + below(stream, 3) - 1, 0), rows - 1)
        from_column = min(max(column + below(stream, 3) - 1, 0), columns - 1)
    if kind < 0.9 and best.lcoe[from_row, from_column] < math.inf:
        copy(best.layouts[from_row, from_column], layout)
        if kind < 0.7:
            return
        east_m = (column - from_column) * best.side * packed.dx
        north_m = (row - from_row) * best.side * packed.dy
        for device in range(len(layout)):
            x, y = position(packed, layout[device])
            layout[device] = nearest_place(packed, x + east_m, y + north_m)
        if repair(packed, layout, stream):
            return
    x = ((column + uniform(stream)) * best.side - 0.5 - packed.first_column) * packed.dx
    y = ((row + uniform(stream)) * best.side - 0.5 - packed.first_row) * packed.dy
    if not gather(packed, layout, nearest_place(packed, x, y), stream):
        copy(packed.packing, layout)
