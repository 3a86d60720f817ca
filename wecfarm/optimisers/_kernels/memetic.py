"""A memetic algorithm that knows that devices are interchangeable and that parks move as a whole.

It starts from compact parks all over the site. Each generation tries `population` layouts, so its budget
is the binary GA's: a share `selection_rate` of them are single moves of local search, and the others are
children, each device of which moves with the chance `mutation_rate`. A trial replaces only the layout it
came from, and only if it is better, so good places are not crowded out early. Trials go to ever fewer of
the best layouts, and the last ones are searched deeply.
"""

import math
from typing import NamedTuple

import numpy as np

from wecfarm.jit import kernel
from wecfarm.optimisers._kernels.moves import (
    cross,
    gather,
    move_device,
    promising_place,
    shift_park,
    weak_device,
)
from wecfarm.optimisers._kernels.progress import Progress
from wecfarm.optimisers._kernels.random_numbers import below, rank_weighted, uniform
from wecfarm.problem.packed import COST, ENERGY, PackedPark, Prices, centroid, copy, field, position

PARK_MOVES = 0.2
GATHERINGS = 0.05


class Pool(NamedTuple):
    layouts: np.ndarray  # places (individuals, devices)
    lcoe: np.ndarray
    aep_mwh: np.ndarray
    order: np.ndarray  # the individuals, best first
    trial: np.ndarray  # places (devices,)


def new_pool(devices: int, size: int) -> Pool:
    return Pool(
        np.zeros((size, devices), np.uint32),
        np.full(size, np.inf),
        np.zeros(size),
        np.arange(size),
        np.zeros(devices, np.uint32),
    )


@kernel
def evolve(
    pool: Pool,
    packed: PackedPark,
    prices: Prices,
    mutation: float,
    selection: float,
    stream: np.ndarray,
    record: Progress,
) -> None:
    size, generations = len(pool.order), len(record.lcoe)
    for generation in range(generations):
        for turn in range(size):
            parent = propose(pool, packed, prices, generation / generations, turn, mutation, selection, stream)
            lcoe, aep_mwh = score_layout(packed, prices, pool.trial)
            accept(pool, parent, lcoe, aep_mwh)
        close_generation(pool, generation, record)


@kernel
def propose(
    pool: Pool,
    packed: PackedPark,
    prices: Prices,
    progress: float,
    turn: int,
    mutation: float,
    selection: float,
    stream: np.ndarray,
) -> int:
    """Fill `pool.trial` with a feasible layout, and return the individual that it may replace."""
    trial, size = pool.trial, len(pool.order)
    if progress == 0:
        if not gather(packed, trial, promising_place(packed, stream), stream):
            copy(packed.packing, trial)
        return turn
    parent = pool.order[below(stream, math.ceil(size ** (1 - progress)))]
    copy(pool.layouts[parent], trial)
    if uniform(stream) >= selection:
        feasible = True
        cross(packed, trial, pool.layouts[pool.order[rank_weighted(stream, size)]], stream)
        for device in range(len(trial)):
            if uniform(stream) < mutation:
                move_device(packed, trial, device, stream)
    else:
        # A move of the whole park costs as much as a move of each device, so large parks try fewer.
        kind = uniform(stream) * max(1.0, len(trial) / 10)
        if kind < GATHERINGS:
            centre = trial[below(stream, len(trial))] if kind < GATHERINGS / 2 else promising_place(packed, stream)
            feasible = gather(packed, trial, centre, stream)
        elif kind < PARK_MOVES:
            feasible = shift_park(packed, trial, stream)
        else:
            feasible = move_device(packed, trial, weak_device(packed, prices, trial, pool.lcoe[parent], stream), stream)
    if not feasible:
        copy(pool.layouts[parent], trial)
    return parent


@kernel
def accept(pool: Pool, parent: int, lcoe: float, aep_mwh: float) -> None:
    if lcoe <= pool.lcoe[parent]:
        copy(pool.trial, pool.layouts[parent])
        pool.lcoe[parent], pool.aep_mwh[parent] = lcoe, aep_mwh


@kernel
def close_generation(pool: Pool, generation: int, record: Progress) -> None:
    """Restore the order, by insertion since little has changed, and record the best."""
    order = pool.order
    for place in range(1, len(order)):
        while place > 0 and pool.lcoe[order[place]] < pool.lcoe[order[place - 1]]:
            order[place], order[place - 1] = order[place - 1], order[place]
            place -= 1
    record.lcoe[generation], record.aep_mwh[generation] = pool.lcoe[order[0]], pool.aep_mwh[order[0]]
    copy(pool.layouts[order[0]], record.last)
    if generation == 0:
        copy(record.last, record.first)


@kernel
def score_layout(packed: PackedPark, prices: Prices, layout: np.ndarray) -> tuple[float, float]:
    """LCOE and yearly energy."""
    hub_x, hub_y = centroid(packed, layout)
    export_m, cost, aep_mwh = math.inf, prices.fixed, 0.0
    for landing in prices.landings:
        export_m = min(export_m, math.sqrt((hub_x - landing[0]) ** 2 + (hub_y - landing[1]) ** 2))
    for place in layout:
        x, y = position(packed, place)
        cost += prices.array_per_m * math.sqrt((x - hub_x) ** 2 + (y - hub_y) ** 2)
        cost += prices.node_factor * field(packed, place, COST)
        aep_mwh += field(packed, place, ENERGY)
    return (cost + prices.export_per_m * export_m) / aep_mwh, aep_mwh
