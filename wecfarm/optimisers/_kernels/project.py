"""Score a layout with shadows and a tree of cables, closely enough for a search, and anneal it.

Shadows are taken to first order, pair by pair, so moving one device changes one row and one column. The array cables
are the shortest tree, priced by what each carries, and the export cable leaves from the device nearest to the shore.
"""

import math
from typing import NamedTuple

import numpy as np

from wecfarm.jit import kernel, kernel_inline
from wecfarm.optimisers._kernels.moves import (
    centroid,
    copy,
    field,
    is_free,
    nearest_place,
    position,
    promising_place,
    shift_park,
)
from wecfarm.optimisers._kernels.progress import Progress
from wecfarm.optimisers._kernels.random_numbers import below, uniform
from wecfarm.problem.approximation import BURIAL, CLEARANCE, EXPORT, SAMPLE, Approximation
from wecfarm.problem.packed import COST, ENERGY, PackedPark, Prices

# A cable that meets an obstacle is taken to be this much longer than the straight line.
DETOUR = 1.5
# The last temperature, as a share of the cost of one device's energy.
COLD = 5e-5


class State(NamedTuple):
    layout: np.ndarray  # places (devices,)
    before: np.ndarray  # the same, to undo a move of the whole park
    shade: np.ndarray  # (devices, devices): the MWh that each pair takes from each other
    link_m: np.ndarray  # (devices, devices): the length of a cable between them
    row: np.ndarray  # (2, devices): a moved device's new shade, and its old links
    reach_m: np.ndarray  # the rest is room for Prim's algorithm
    parent: np.ndarray
    order: np.ndarray
    load: np.ndarray


def new_state(layout: np.ndarray) -> State:
    count = len(layout)
    (places, before), (shade, link_m) = np.tile(layout.astype(np.uint32), (2, 1)), np.zeros((2, count, count))
    return State(places, before, shade, link_m, np.zeros((2, count)), np.zeros(count), *np.zeros((3, count), np.int64))


@kernel_inline
def _layer(model: Approximation, place: int, which: int) -> float:
    return model.layers[np.uint32(place >> 16), np.uint32(place & 0xFFFF), which]


@kernel_inline
def _taken(packed: PackedPark, model: Approximation, source: int, target: int, turn: float) -> float:
    """`turn` is the bearing in sectors."""
    sample, sector, sectors = int(_layer(model, source, SAMPLE)), int(turn), model.shade.shape[1]
    low, high = model.shade[sample, sector % sectors], model.shade[sample, (sector + 1) % sectors]
    return (low + (turn - sector) * (high - low)) * field(packed, target, ENERGY)


@kernel
def pair_shade(packed: PackedPark, model: Approximation, one: int, other: int) -> float:
    sectors = model.shade.shape[1]
    if sectors == 0:
        return 0.0
    (x, y), (other_x, other_y) = position(packed, one), position(packed, other)
    turn = (math.atan2(other_y - y, other_x - x) / (2 * math.pi) + 1) * sectors
    total = _taken(packed, model, one, other, turn) + _taken(packed, model, other, one, turn + sectors / 2)
    return total / max(math.sqrt((other_x - x) ** 2 + (other_y - y) ** 2), 1.0)


@kernel
def cable_m(packed: PackedPark, model: Approximation, one: int, other: int) -> float:
    """Walk along the line, in steps as long as the distance to the nearest obstacle."""
    (x, y), (other_x, other_y) = position(packed, one), position(packed, other)
    length, gone = math.sqrt((other_x - x) ** 2 + (other_y - y) ** 2), _layer(model, one, CLEARANCE)
    while gone < length - _layer(model, other, CLEARANCE):
        column = round((x + (other_x - x) * gone / length) / packed.dx)
        clearance = model.layers[round((y + (other_y - y) * gone / length) / packed.dy), column, CLEARANCE]
        if clearance == 0:
            return DETOUR * length
        gone += clearance
    return length


@kernel
def cable_totals(packed: PackedPark, prices: Prices, model: Approximation, state: State) -> tuple[float, float]:
    """Their cost, and the MWh that they lose."""
    layout, count = state.layout, len(state.layout)
    if len(model.array_per_m) == 0:  # a star
        (hub_x, hub_y), cost, shore_m = centroid(packed, layout), 0.0, math.inf
        for place in layout:
            x, y = position(packed, place)
            cost += prices.array_per_m * math.sqrt((x - hub_x) ** 2 + (y - hub_y) ** 2)
        for landing in prices.landings:
            shore_m = min(shore_m, math.sqrt((hub_x - landing[0]) ** 2 + (hub_y - landing[1]) ** 2))
        return cost + prices.export_per_m * shore_m, 0.0
    order, reach_m, parent, load, nearest = state.order, state.reach_m, state.parent, state.load, 0
    for device in range(count):
        order[device], reach_m[device], load[device] = device, math.inf, 1
        if _layer(model, layout[device], EXPORT) < _layer(model, layout[nearest], EXPORT):
            nearest = device
    for joined in range(count - 1):
        order[joined], order[nearest] = order[nearest], order[joined]
        last, least = order[joined], math.inf
        for slot in range(joined + 1, count):
            device = order[slot]
            if state.link_m[last, device] < reach_m[device]:
                reach_m[device], parent[device] = state.link_m[last, device], last
            if reach_m[device] < least:
                nearest, least = slot, reach_m[device]
    cost = float(_layer(model, layout[order[0]], EXPORT))
    lost_mwh = cost * model.export_loss
    for slot in range(count - 1, 0, -1):
        device = order[slot]
        burial = (_layer(model, layout[device], BURIAL) + _layer(model, layout[parent[device]], BURIAL)) / 2
        cost += reach_m[device] * (model.array_per_m[load[device]] + burial)
        lost_mwh += reach_m[device] * model.array_loss_per_m[load[device]]
        load[parent[device]] += load[device]
    return cost, lost_mwh


@kernel
def device_totals(packed: PackedPark, prices: Prices, model: Approximation, state: State) -> tuple[float, float]:
    """Fill the state's tables. Returns the cost and the energy, without the cables."""
    layout, cost, aep_mwh = state.layout, model.fixed, 0.0
    for one in range(len(layout)):
        cost += prices.node_factor * field(packed, layout[one], COST)
        aep_mwh += field(packed, layout[one], ENERGY)
        for other in range(one):
            state.shade[one, other] = state.shade[other, one] = pair_shade(packed, model, layout[one], layout[other])
            state.link_m[one, other] = state.link_m[other, one] = cable_m(packed, model, layout[one], layout[other])
            aep_mwh -= state.shade[one, other]
    return cost, aep_mwh


@kernel_inline
def lcoe_of(cost: float, aep_mwh: float) -> float:
    """In a crowd, shadows to first order can take more than there is. Less of that is still better."""
    return cost / aep_mwh if aep_mwh > 1e-9 else cost * 1e9 * (1 - aep_mwh)


@kernel
def score(packed: PackedPark, prices: Prices, model: Approximation, state: State) -> tuple[float, float]:
    """LCOE and yearly energy of `state.layout`."""
    cost, aep_mwh = device_totals(packed, prices, model, state)
    cables, lost_mwh = cable_totals(packed, prices, model, state)
    return lcoe_of(cost + cables, aep_mwh - lost_mwh), aep_mwh - lost_mwh


@kernel
def _propose(
    packed: PackedPark, layout: np.ndarray, device: int, jumps: float, steps: float, stream: np.ndarray
) -> int:
    """A place anywhere, or a step away, or just clear of another device."""
    if uniform(stream) < jumps:
        return promising_place(packed, stream)
    cell = min(packed.dx, packed.dy)
    spacing = max(math.sqrt(packed.conflict_m2), cell)
    if uniform(stream) < steps:
        origin, length = layout[device], 0.7 * cell * (1 + spacing / cell) ** (uniform(stream) ** 2)
    else:
        origin, length = layout[below(stream, len(layout))], spacing + 1.5 * cell * uniform(stream)
    (x, y), angle = position(packed, origin), 2 * math.pi * uniform(stream)
    return nearest_place(packed, x + length * math.cos(angle), y + length * math.sin(angle))


@kernel
def anneal(
    packed: PackedPark,
    prices: Prices,
    model: Approximation,
    state: State,
    hot: float,
    moves: int,
    jumps: float,
    steps: float,
    stream: np.ndarray,
    record: Progress,
) -> None:
    """`moves` trials in each generation of `record`, cooling from `hot`."""
    layout, count, generations = state.layout, len(state.layout), len(record.lcoe)
    best = best_mwh = math.inf
    for generation in range(generations):
        temperature = hot * (COLD / hot) ** (generation / max(generations - 1, 1)) / count
        # One move of the whole park, which no series of single moves makes as easily.
        lcoe = score(packed, prices, model, state)[0]
        copy(layout, state.before)
        if not shift_park(packed, layout, stream) or score(packed, prices, model, state)[0] > lcoe:
            copy(state.before, layout)
        cost, aep_mwh = device_totals(packed, prices, model, state)
        cables, lost_mwh = cable_totals(packed, prices, model, state)
        for _ in range(moves):
            lcoe = lcoe_of(cost + cables, aep_mwh - lost_mwh)
            if lcoe < best:
                best, best_mwh = lcoe, aep_mwh - lost_mwh
                copy(layout, record.last)
            device = below(stream, count)
            old, new = layout[device], _propose(packed, layout, device, jumps, steps, stream)
            if new == old or not is_free(packed, layout, count, device, new):
                continue
            limit = lcoe * (1 - temperature * math.log(1 - uniform(stream)))
            new_cost = cost + prices.node_factor * (field(packed, new, COST) - field(packed, old, COST))
            new_mwh = aep_mwh + field(packed, new, ENERGY) - field(packed, old, ENERGY)
            # A move saves a few devices' share of the cables at best, and a short one less. Most moves end here.
            (x, y), (new_x, new_y) = position(packed, old), position(packed, new)
            kept = 1 - min(
                4 * math.sqrt(min(((new_x - x) ** 2 + (new_y - y) ** 2) / packed.conflict_m2, 1.0)) / count, 1.0
            )
            for other in range(count):
                new_mwh += state.shade[device, other]
            if lcoe_of(new_cost + kept * cables, new_mwh - kept * lost_mwh) > limit:
                continue
            for other in range(count):
                state.row[0, other] = 0.0 if other == device else pair_shade(packed, model, new, layout[other])
                new_mwh -= state.row[0, other]
            if lcoe_of(new_cost + kept * cables, new_mwh - kept * lost_mwh) > limit:
                continue
            layout[device] = new
            for other in range(count):
                state.row[1, other] = state.link_m[device, other]
                state.link_m[device, other] = state.link_m[other, device] = cable_m(packed, model, new, layout[other])
            new_cables, new_lost = cable_totals(packed, prices, model, state)
            if lcoe_of(new_cost + new_cables, new_mwh - new_lost) <= limit:
                cost, aep_mwh, cables, lost_mwh = new_cost, new_mwh, new_cables, new_lost
                for other in range(count):
                    state.shade[device, other] = state.shade[other, device] = state.row[0, other]
            else:
                layout[device] = old
                for other in range(count):
                    state.link_m[device, other] = state.link_m[other, device] = state.row[1, other]
        record.lcoe[generation], record.aep_mwh[generation] = best, best_mwh
        if generation == 0:
            copy(record.last, record.first)
