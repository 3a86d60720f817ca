"""Score and rank a population in single precision, a block of individuals to an instruction."""

from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from wecfarm.jit import kernel_inline
from wecfarm.optimisers._kernels.simd import (
    LANES,
    RECORD,
    filled,
    load,
    load_records,
    sqrt,
    store,
    store_ranks,
    where_equal,
    where_less,
)
from wecfarm.problem.packed import COLUMN, COST, ENERGY, ROW, PackedPark, Prices

# In a block, a device has a vector of columns and one of rows.
DEVICE = 2 * LANES
# An infeasible individual scores this times its number of conflicts, which no LCOE reaches.
CONFLICT = 1e30
# So many mutations are drawn at once, with vector instructions.
BATCH = 256


class Population(NamedTuple):
    """Its arrays are padded to whole blocks, in which an individual is one lane of every vector."""

    genes: np.ndarray  # (devices, individuals), flat
    records: np.ndarray  # those of the genes' nodes (devices, individuals, RECORD), flat
    lcoe: np.ndarray
    aep_mwh: np.ndarray
    order: np.ndarray  # the individuals, best first; not padded
    # The rest is room to work in.
    block: np.ndarray  # (devices, 2, LANES), flat
    nodes: np.ndarray
    ranks: np.ndarray
    flips: np.ndarray


def new_population(devices: int, size: int) -> Population:
    padded = -(-size // LANES) * LANES
    sizes = devices * padded * RECORD, padded, padded, devices * DEVICE, devices * LANES
    memory = np.zeros(sum(sizes) + 16, np.float32)
    memory = memory[-memory.ctypes.data % 64 // 4 :]  # so that no register straddles two cache lines
    records, lcoe, aep_mwh, block, nodes = (memory[start:end] for start, end in pairwise(accumulate(sizes, initial=0)))
    genes, ranks, flips = (np.zeros(count, np.uint32) for count in (devices * padded, padded, 3 * BATCH))
    return Population(genes, records, lcoe, aep_mwh, np.arange(size, dtype=np.uint32), block, nodes, ranks, flips)


@kernel_inline
def field_at(home: int, field: int) -> np.uint64:
    """Unsigned, so that indexing needs no test for a negative index."""
    return np.uint64(home + field * LANES)


@kernel_inline
def score(population: Population, packed: PackedPark, prices: Prices) -> None:
    """Fill the LCOE and AEP of every individual."""
    block, (rows, columns, _) = population.block, packed.records.shape
    # With less than a cell of spacing, only a shared node conflicts. Float32 holds node numbers up to 2^24.
    by_node = packed.conflict_m2 <= min(packed.dx, packed.dy) ** 2 and rows * columns <= 2**24
    for first in range(0, len(population.lcoe), LANES):
        column, row, aep_mwh, node_cost = _fill(population, packed, first)
        cost = prices.fixed + prices.node_factor * node_cost
        if prices.export_per_m > 0 or prices.array_per_m > 0:
            share = 1 / len(packed.packing)
            cost = cost + _cables(block, packed, prices, column * share, row * share)
        conflicts = _shared_nodes(block, columns, population.nodes) if by_node else _conflicts(block, packed)
        store(population.lcoe, first, where_less(0, conflicts, conflicts * CONFLICT, cost / aep_mwh))
        store(population.aep_mwh, first, aep_mwh)


@kernel_inline
def _fill(population: Population, packed: PackedPark, first: int) -> tuple[float, float, float, float]:
    """Put the positions of the individuals from `first` on into the block. Returns the sums of their records."""
    column = row = aep_mwh = cost = filled(0)
    for device in range(len(packed.packing)):
        record = load_records(population.records, (device * len(population.lcoe) + first) * RECORD)
        store(population.block, field_at(device * DEVICE, COLUMN), record[COLUMN])
        store(population.block, field_at(device * DEVICE, ROW), record[ROW])
        column, row = column + record[COLUMN], row + record[ROW]
        aep_mwh, cost = aep_mwh + record[ENERGY], cost + record[COST]
    return column, row, aep_mwh, cost


@kernel_inline
def _cables(block: np.ndarray, packed: PackedPark, prices: Prices, hub_column: float, hub_row: float) -> float:
    array_m, export_m = filled(0), filled(np.inf)
    for home in range(0, len(block), DEVICE):
        across = (load(block, field_at(home, COLUMN)) - hub_column) * packed.dx
        up = (load(block, field_at(home, ROW)) - hub_row) * packed.dy
        array_m = array_m + sqrt(across * across + up * up)
    for landing in range(len(prices.landings)):
        across = hub_column * packed.dx - prices.landings[landing, 0]
        up = hub_row * packed.dy - prices.landings[landing, 1]
        length = sqrt(across * across + up * up)
        export_m = where_less(length, export_m, length, export_m)
    return prices.array_per_m * array_m + prices.export_per_m * export_m


@kernel_inline
def _conflicts(block: np.ndarray, packed: PackedPark) -> float:
    """The number of devices that are too close to an earlier one."""
    aspect, limit = (packed.dy / packed.dx) ** 2, packed.conflict_m2 / packed.dx**2
    conflicts = filled(0)
    for one in range(DEVICE, len(block), DEVICE):
        column, row = load(block, field_at(one, COLUMN)), load(block, field_at(one, ROW))
        closest = filled(np.inf)
        for other in range(0, one, DEVICE):
            across = load(block, field_at(other, COLUMN)) - column
            up = load(block, field_at(other, ROW)) - row
            square = across * across + up * up * aspect
            closest = where_less(square, closest, square, closest)
        conflicts = where_less(closest, limit, conflicts + 1, conflicts)
    return conflicts


@kernel_inline
def _shared_nodes(block: np.ndarray, columns: int, nodes: np.ndarray) -> float:
    """The number of devices on the node of an earlier one: `_conflicts` for a third of the work."""
    conflicts = filled(0)
    for device in range(len(block) // DEVICE):
        home = device * DEVICE
        node = load(block, field_at(home, ROW)) * columns + load(block, field_at(home, COLUMN))
        store(nodes, device * LANES, node)
        taken = filled(0)
        for other in range(device):
            taken = where_equal(load(nodes, other * LANES), node, 1, taken)
        conflicts = conflicts + taken
    return conflicts


@kernel_inline
def rank(population: Population) -> None:
    """Fill `order` by LCOE, and by position among equals."""
    size = len(population.order)
    for padding in range(size, len(population.lcoe)):
        population.lcoe[np.uint64(padding)] = np.inf
    for first in range(0, size, LANES):
        store_ranks(population.ranks, population.lcoe, size, first)
    for individual in range(size):
        population.order[population.ranks[individual]] = individual
