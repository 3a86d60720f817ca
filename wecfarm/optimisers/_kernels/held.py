"""Anneal a park whose centre is held to one cell of a map, with shadows and cables as project.py scores them."""

import math

import numpy as np

from wecfarm.jit import kernel
from wecfarm.optimisers._kernels.atlas import (
    HOTTEST,
    MILDEST,
    STAGES,
    STRONGEST_PULL,
    WEAKEST_PULL,
    Atlas,
    centre,
    offer,
    outside,
    propose,
    schedule,
)
from wecfarm.optimisers._kernels.held_star import anneal_star
from wecfarm.optimisers._kernels.moves import copy, field, gather, is_free, nearest_place, position, repair
from wecfarm.optimisers._kernels.project import State, cable_m, cable_totals, device_totals, lcoe_of, pair_shade, score
from wecfarm.optimisers._kernels.random_numbers import below, uniform
from wecfarm.problem.approximation import Approximation
from wecfarm.problem.packed import COST, ENERGY, PackedPark, Prices


@kernel
def anneal(
    packed: PackedPark,
    prices: Prices,
    model: Approximation,
    state: State,
    atlas: Atlas,
    row: int,
    column: int,
    moves: int,
    hot: float,
    first_pull: float,
    stream: np.ndarray,
) -> None:
    """`moves` trials from `state.layout`, ever colder, and drawn ever harder to the cell."""
    layout, count = state.layout, len(state.layout)
    shaded, routed = model.shade.shape[1] > 0, len(model.array_per_m) > 0
    if not shaded and not routed:
        anneal_star(packed, prices, layout, atlas, row, column, moves, hot, first_pull, stream)
        return
    cost, aep_mwh = device_totals(packed, prices, model, state)
    cables, lost_mwh = cable_totals(packed, prices, model, state)
    columns, rows = 0, 0
    for place in layout:
        columns, rows = columns + (place & 0xFFFF), rows + (place >> 16)
    across, up = centre(packed, atlas, columns, rows, count)
    lcoe, away = lcoe_of(cost + cables, aep_mwh - lost_mwh), outside(across, up, row, column)
    offer(atlas, across, up, layout, lcoe)
    for stage in range(STAGES):
        temperature, pull = schedule(stage, hot, first_pull, count)
        for _ in range(moves // STAGES):
            device = below(stream, count)
            old, new = np.int64(layout[device]), propose(packed, atlas, layout, device, row, column, stream)
            if new == old or not is_free(packed, layout, count, device, new):
                continue
            new_columns, new_rows = columns + (new & 0xFFFF) - (old & 0xFFFF), rows + (new >> 16) - (old >> 16)
            across, up = centre(packed, atlas, new_columns, new_rows, count)
            new_away = outside(across, up, row, column)
            new_cost = cost + prices.node_factor * (field(packed, new, COST) - field(packed, old, COST))
            new_mwh = aep_mwh + field(packed, new, ENERGY) - field(packed, old, ENERGY)
            limit = lcoe * (1 + pull * away) * (1 - temperature * math.log(1 - uniform(stream))) / (1 + pull * new_away)
            if shaded:
                for other in range(count):
                    state.row[0, other] = 0.0 if other == device else pair_shade(packed, model, new, layout[other])
                    new_mwh += state.shade[device, other] - state.row[0, other]
            if routed:  # Most moves end here, as no one device's move saves more than a part of the cables.
                if lcoe_of(new_cost + cables * (1 - min(2 / count, 1.0)), new_mwh - lost_mwh) > limit:
                    continue
                for other in range(count):
                    state.row[1, other] = state.link_m[device, other]
                    link_m = 0.0 if other == device else cable_m(packed, model, new, layout[other])
                    state.link_m[device, other] = state.link_m[other, device] = link_m
            layout[device] = new
            new_cables, new_lost = cable_totals(packed, prices, model, state)
            new_lcoe = lcoe_of(new_cost + new_cables, new_mwh - new_lost)
            offer(atlas, across, up, layout, new_lcoe)
            if new_lcoe <= limit:
                cost, aep_mwh, cables, lost_mwh = new_cost, new_mwh, new_cables, new_lost
                lcoe, away, columns, rows = new_lcoe, new_away, new_columns, new_rows
                for other in range(count if shaded else 0):
                    state.shade[device, other] = state.shade[other, device] = state.row[0, other]
            else:
                layout[device] = old
                for other in range(count if routed else 0):
                    state.link_m[device, other] = state.link_m[other, device] = state.row[1, other]


@kernel
def _start(packed: PackedPark, atlas: Atlas, layout: np.ndarray, row: int, column: int, stream: np.ndarray) -> None:
    """The cell's own park, or a neighbour's as it is or moved here, or a new one."""
    kind, (rows, columns) = uniform(stream), atlas.lcoe.shape
    from_row, from_column = row, column
    if kind > 0.3:
        from_row = min(max(row + below(stream, 3) - 1, 0), rows - 1)
        from_column = min(max(column + below(stream, 3) - 1, 0), columns - 1)
    if kind < 0.9 and atlas.lcoe[from_row, from_column] < math.inf:
        copy(atlas.layouts[from_row, from_column], layout)
        if kind < 0.7:
            return
        across, up = (column - from_column) * atlas.side * packed.dx, (row - from_row) * atlas.side * packed.dy
        for device in range(len(layout)):
            x, y = position(packed, layout[device])
            layout[device] = nearest_place(packed, x + across, y + up)
        if repair(packed, layout, stream):
            return
    x = ((column + uniform(stream)) * atlas.side - 0.5 - packed.first_column) * packed.dx
    y = ((row + uniform(stream)) * atlas.side - 0.5 - packed.first_row) * packed.dy
    if not gather(packed, layout, nearest_place(packed, x, y), stream):
        copy(packed.packing, layout)


@kernel
def visit(
    packed: PackedPark,
    prices: Prices,
    model: Approximation,
    state: State,
    atlas: Atlas,
    cells: np.ndarray,
    moves: int,
    stream: np.ndarray,
) -> None:
    """Anneal once in each of `cells` (visits, 2), which are rows and columns."""
    for index in range(len(cells)):
        row, column = cells[index, 0], cells[index, 1]
        _start(packed, atlas, state.layout, row, column, stream)
        hot = MILDEST * (HOTTEST / MILDEST) ** uniform(stream)
        pull = WEAKEST_PULL * (STRONGEST_PULL / WEAKEST_PULL) ** (uniform(stream) ** 2)
        anneal(packed, prices, model, state, atlas, row, column, moves, hot, pull, stream)


@kernel
def score_each(
    packed: PackedPark, prices: Prices, model: Approximation, state: State, layouts: np.ndarray, lcoe: np.ndarray
) -> None:
    for index in range(len(layouts)):
        copy(layouts[index], state.layout)
        lcoe[index] = score(packed, prices, model, state)[0]
