"""Simulated annealing of a layout on the compiled objective: over the whole site, or with its centre drawn to a cell.

Temperatures are shares of the cost of one device's energy.
"""

import math
from typing import NamedTuple

import numpy as np

from wecfarm.jit import kernel, kernel_inline
from wecfarm.optimisers._kernels.cells import (
    BestByCell,
    cells_outside,
    centre,
    offer,
    place_near,
    propose_in_cell,
    start_in_cell,
)
from wecfarm.optimisers._kernels.moves import is_free, nearest_place, promising_place, shift_park
from wecfarm.optimisers._kernels.progress import Progress
from wecfarm.optimisers._kernels.random_numbers import below, uniform
from wecfarm.problem.compiled import (
    State,
    Tables,
    Totals,
    cable_m,
    cable_totals,
    has_wakes,
    is_routed,
    keep_tree,
    lcoe_of,
    least_tree_change,
    pair_wake_mwh,
    star_cost,
    stretched_tree,
    totals_of,
)
from wecfarm.problem.packed import COST, ENERGY, PackedPark, Prices, copy, field, position, sums_of

COLD = 5e-5
# A visit to a cell has so many temperatures. It starts at its own, between the two that follow.
STAGES, MILDEST, HOTTEST = 10, 1e-3, 5e-2
# The share of the LCOE that is charged for a centre one cell outside its own. A visit starts between these two.
WEAKEST_PULL, STRONGEST_PULL = 0.05, 10.0
# The share of the moves away from the cell that a second device balances, in a star without wakes.
BALANCED = 0.6
# A device that moves by less than this share of the spacing keeps its place in a tree of cables.
SHORT_STEP = 0.4


class Stage(NamedTuple):
    """The moves at one temperature. With a `pull` they are those of `propose_in_cell`, and the shares are unused."""

    moves: int
    temperature: float
    jump_share: float
    step_share: float
    pull: float
    row: int
    column: int


@kernel
def anneal(
    packed: PackedPark,
    prices: Prices,
    tables: Tables,
    state: State,
    best: BestByCell,
    first: Stage,
    stream: np.ndarray,
    record: Progress,
) -> None:
    """Cool from the `first` stage, over as many temperatures as `record` has generations. `best` has one cell."""
    layout, count, stages = state.layout, len(state.layout), len(record.lcoe)
    for index in range(stages):
        # One move of the whole park, which no series of single moves makes as easily.
        lcoe = lcoe_of(totals_of(packed, prices, tables, state))
        copy(layout, state.old_layout)
        if not shift_park(packed, layout, stream) or lcoe_of(totals_of(packed, prices, tables, state)) > lcoe:
            copy(state.old_layout, layout)
        temperature = _cooled(first.temperature, COLD, index, stages) / count
        stage = Stage(first.moves, temperature, first.jump_share, first.step_share, 0.0, 0, 0)
        _run_stage(packed, prices, tables, state, best, stage, totals_of(packed, prices, tables, state), stream)
        record.lcoe[index], record.aep_mwh[index] = best.lcoe[0, 0], best.aep_mwh[0, 0]
        if index == 0:
            copy(best.layouts[0, 0], record.first)
    copy(best.layouts[0, 0], record.last)


@kernel
def visit_cells(
    packed: PackedPark,
    prices: Prices,
    tables: Tables,
    state: State,
    best: BestByCell,
    cells: np.ndarray,
    moves: int,
    stream: np.ndarray,
) -> None:
    """Anneal once in each of `cells` (visits, 2), which are rows and columns, with ever more pull to that cell."""
    count = len(state.layout)
    for visit in range(len(cells)):
        row, column = cells[visit, 0], cells[visit, 1]
        start_in_cell(packed, best, state.layout, row, column, stream)
        hot = MILDEST * (HOTTEST / MILDEST) ** uniform(stream)
        first_pull = WEAKEST_PULL * (STRONGEST_PULL / WEAKEST_PULL) ** (uniform(stream) ** 2)
        totals = totals_of(packed, prices, tables, state)
        for index in range(STAGES):
            temperature = _cooled(hot, COLD, index, STAGES) / count
            pull = _cooled(first_pull, STRONGEST_PULL, index, STAGES)
            stage = Stage(moves // STAGES, temperature, 0.0, 0.0, pull, row, column)
            totals = _run_stage(packed, prices, tables, state, best, stage, totals, stream)


@kernel_inline
def _cooled(first: float, last: float, index: int, stages: int) -> float:
    return first * (last / first) ** (index / max(stages - 1, 1))


@kernel
def _run_stage(
    packed: PackedPark,
    prices: Prices,
    tables: Tables,
    state: State,
    best: BestByCell,
    stage: Stage,
    totals: Totals,
    stream: np.ndarray,
) -> Totals:
    """Move one device at a time, by the Metropolis rule. `totals` are those of the state, before and after."""
    layout, count = state.layout, len(state.layout)
    may_balance = stage.pull > 0 and not has_wakes(tables) and not is_routed(tables)
    is_new = True
    if is_routed(tables):
        cables_cost, cables_mwh = cable_totals(packed, prices, tables, state)
        totals = Totals(totals.devices_cost, totals.devices_mwh, cables_cost, cables_mwh)
        keep_tree(state)
    for _ in range(stage.moves):
        if is_new:
            columns, rows = sums_of(layout)
            at = centre(packed, best, columns, rows, count)
            offer(best, at, layout, totals)
            penalty = _penalty(stage, at)
            is_new = False
        device = below(stream, count)
        old = np.int64(layout[device])
        if stage.pull > 0:
            new = propose_in_cell(packed, best, layout, device, stage.row, stage.column, stream)
        else:
            new = _propose(packed, layout, device, stage, stream)
        if new == old or not is_free(packed, layout, count, device, new):
            continue
        new_columns = columns + (new & 0xFFFF) - (old & 0xFFFF)
        new_rows = rows + (new >> 16) - (old >> 16)
        new_at = centre(packed, best, new_columns, new_rows, count)
        limit = lcoe_of(totals) * penalty * (1 - stage.temperature * math.log(1 - uniform(stream)))
        if may_balance and _penalty(stage, new_at) > penalty and uniform(stream) < BALANCED:
            is_new, trial = _try_balanced(packed, prices, layout, best, stage, totals, device, new, limit, stream)
            totals = trial if is_new else totals
            continue
        limit /= _penalty(stage, new_at)
        spacings = _spacings_between(packed, old, new)
        hoped = _hoped_totals(packed, prices, tables, state, totals, device, new, spacings, limit)
        if lcoe_of(hoped) > limit:
            continue

        _move(packed, tables, state, device, new)
        if is_routed(tables) and spacings < SHORT_STEP:
            _keep_move(tables, state, device)
            totals, is_new = hoped, True
            continue
        cables_cost, cables_mwh = cable_totals(packed, prices, tables, state)
        trial = Totals(hoped.devices_cost, hoped.devices_mwh, cables_cost, cables_mwh)
        if lcoe_of(trial) <= limit:
            _keep_move(tables, state, device)
            if is_routed(tables):
                keep_tree(state)
            totals, is_new = trial, True
        else:
            offer(best, new_at, layout, trial)
            _undo_move(tables, state, device, old)
    return totals


@kernel_inline
def _penalty(stage: Stage, at: tuple[float, float]) -> float:
    """The factor on the LCOE of a layout with its centre there."""
    return 1 + stage.pull * cells_outside(at, stage.row, stage.column)


@kernel_inline
def _try_balanced(
    packed: PackedPark,
    prices: Prices,
    layout: np.ndarray,
    best: BestByCell,
    stage: Stage,
    totals: Totals,
    device: int,
    new: int,
    limit: float,
    stream: np.ndarray,
) -> tuple[bool, Totals]:
    """Move the device, and another one about as far the opposite way. Returns whether that is kept, and its totals."""
    count = len(layout)
    partner, share = below(stream, count), 0.7 + 0.4 * uniform(stream)
    old, partner_old = np.int64(layout[device]), np.int64(layout[partner])
    column = (partner_old & 0xFFFF) - share * ((new & 0xFFFF) - (old & 0xFFFF))
    row = (partner_old >> 16) - share * ((new >> 16) - (old >> 16))
    partner_new = place_near(packed, column, row)
    layout[device] = new
    if partner == device or not is_free(packed, layout, count, partner, partner_new):
        partner_new = partner_old
    else:
        layout[partner] = partner_new
    cost, aep_mwh = totals.devices_cost, totals.devices_mwh
    for before, after in ((old, new), (partner_old, partner_new)):
        cost += prices.node_factor * (field(packed, after, COST) - field(packed, before, COST))
        aep_mwh += field(packed, after, ENERGY) - field(packed, before, ENERGY)
    trial = Totals(cost, aep_mwh, star_cost(packed, prices, layout), 0.0)
    columns, rows = sums_of(layout)
    at = centre(packed, best, columns, rows, count)
    if lcoe_of(trial) * _penalty(stage, at) <= limit:
        return True, trial
    offer(best, at, layout, trial)
    layout[partner], layout[device] = partner_old, old
    return False, trial


@kernel
def _propose(packed: PackedPark, layout: np.ndarray, device: int, stage: Stage, stream: np.ndarray) -> int:
    """A place anywhere, or a step away, or just clear of another device."""
    if uniform(stream) < stage.jump_share:
        return promising_place(packed, stream)
    step = min(packed.dx, packed.dy)
    spacing = max(math.sqrt(packed.conflict_m2), step)
    if uniform(stream) < stage.step_share:
        origin, length = layout[device], 0.7 * step * (1 + spacing / step) ** (uniform(stream) ** 2)
    else:
        origin, length = layout[below(stream, len(layout))], spacing + 1.5 * step * uniform(stream)
    x, y = position(packed, origin)
    angle = 2 * math.pi * uniform(stream)
    return nearest_place(packed, x + length * math.cos(angle), y + length * math.sin(angle))


@kernel_inline
def _spacings_between(packed: PackedPark, old: int, new: int) -> float:
    """At most 1."""
    x, y = position(packed, old)
    new_x, new_y = position(packed, new)
    return math.sqrt(min(((new_x - x) ** 2 + (new_y - y) ** 2) / packed.conflict_m2, 1.0))


@kernel_inline
def _hoped_totals(
    packed: PackedPark,
    prices: Prices,
    tables: Tables,
    state: State,
    totals: Totals,
    device: int,
    new: int,
    spacings: float,
    limit: float,
) -> Totals:
    """The totals after a move, with the cables at their best. Most moves pass `limit` even so, and end here.

    After a short step, a tree's figures are final. A star saves a few devices' share at most, and less on a short move.
    """
    layout, count, old = state.layout, len(state.layout), state.layout[device]
    if not is_routed(tables):
        left = 1 - min(4 * spacings / count, 1.0)
        cables_cost, cables_mwh = left * totals.cables_cost, left * totals.cables_mwh
    elif spacings < SHORT_STEP:
        more_cost, more_mwh = stretched_tree(packed, tables, state, device, new)
        cables_cost, cables_mwh = totals.cables_cost + more_cost, totals.cables_mwh + more_mwh
    else:
        cables_cost = totals.cables_cost + least_tree_change(packed, tables, state, device, new)
        cables_mwh = totals.cables_mwh * (1 - 1 / count)
    cost = totals.devices_cost + prices.node_factor * (field(packed, new, COST) - field(packed, old, COST))
    aep_mwh = totals.devices_mwh + field(packed, new, ENERGY) - field(packed, old, ENERGY)
    if has_wakes(tables):
        old_mwh = 0.0
        for other in range(count):
            old_mwh += state.wake_mwh[device, other]
        # A step escapes the wakes no faster than in proportion to its length.
        aep_mwh += old_mwh * (min(spacings, 1.0) if is_routed(tables) else 1.0)
        if lcoe_of(Totals(cost, aep_mwh, cables_cost, cables_mwh)) <= limit:
            aep_mwh += old_mwh * (1 - spacings) if is_routed(tables) else 0.0
            for other in range(count):
                wake_mwh = 0.0 if other == device else pair_wake_mwh(packed, tables, new, layout[other])
                state.new_wake_mwh[other] = wake_mwh
                aep_mwh -= wake_mwh
    return Totals(cost, aep_mwh, cables_cost, cables_mwh)


@kernel_inline
def _move(packed: PackedPark, tables: Tables, state: State, device: int, new: int) -> None:
    state.layout[device] = new
    if is_routed(tables):
        for other in range(len(state.layout)):
            state.old_link_m[other] = state.link_m[device, other]
            link_m = cable_m(packed, tables, new, state.layout[other])
            state.link_m[device, other] = state.link_m[other, device] = link_m


@kernel_inline
def _keep_move(tables: Tables, state: State, device: int) -> None:
    if has_wakes(tables):
        for other in range(len(state.layout)):
            state.wake_mwh[device, other] = state.wake_mwh[other, device] = state.new_wake_mwh[other]


@kernel_inline
def _undo_move(tables: Tables, state: State, device: int, old: int) -> None:
    state.layout[device] = old
    if is_routed(tables):
        for other in range(len(state.layout)):
            state.link_m[device, other] = state.link_m[other, device] = state.old_link_m[other]
