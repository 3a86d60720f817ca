"""The paper's search: Haupt's binary genetic algorithm.

A chromosome is x1 y1 x2 y2 ..., each coordinate a few bits, most significant first. Every generation
keeps the best `selection_rate` of the population, fills the rest by one-point crossover of parents drawn
with rank weights, and mutates all but the best.

Scoring and ranking are vector instructions across the population.
Individuals never move: `order` lists them by rank. A device is decoded only when its bits change.
A `home` is the index of a device among those of all individuals.
"""

from typing import NamedTuple

import numpy as np

from wecfarm.jit import kernel, kernel_inline
from wecfarm.optimisers._kernels.progress import Progress
from wecfarm.optimisers._kernels.random_numbers import below, later_bits, rank_weighted, skip, take
from wecfarm.optimisers._kernels.scoring import BATCH, Population, rank, score
from wecfarm.optimisers._kernels.simd import LANES, RECORD, copy_record
from wecfarm.problem.packed import COLUMN, ROW, PackedPark, Prices

u32, u64 = np.uint32, np.uint64
HALF = u64(1 << 31)
PLACEMENT_TRIES = 20


class Encoding(NamedTuple):
    """A device's gene is (x code << y_bits) | y code. A code times its scale, over 2^32, rounds to a node index.

    The scales fit in 32 bits, which AVX2 multiplies in one instruction.
    """

    x_bits: int
    y_bits: int
    x_scale: int
    y_scale: int


def encoding_for(packed: PackedPark) -> Encoding:
    rows, columns = packed.records.shape[:2]
    x_bits, y_bits = (max(1, (count - 1).bit_length()) for count in (columns, rows))
    scales = (((count - 1) << 32) // (2**bits - 1) for count, bits in ((columns, x_bits), (rows, y_bits)))
    return Encoding(x_bits, y_bits, *(min(scale, 2**32 - 1) for scale in scales))


@kernel
def evolve(
    population: Population,
    packed: PackedPark,
    prices: Prices,
    code: Encoding,
    keep: int,
    flips: int,
    per_gene: bool,
    stream: np.ndarray,
    record: Progress,
) -> None:
    scatter(population, packed, code, stream)
    for generation in range(len(record.lcoe)):
        if generation > 0:
            mate(population, packed, code, keep, stream)
            mutate(population, packed, code, flips, per_gene, stream)
        score(population, packed, prices)
        rank(population)
        best = population.order[0]
        record.lcoe[generation], record.aep_mwh[generation] = population.lcoe[best], population.aep_mwh[best]
        if generation == 0:
            _copy_places(population, best, record.first)
    _copy_places(population, population.order[0], record.last)


@kernel
def _copy_places(population: Population, individual: int, places: np.ndarray) -> None:
    for device in range(len(places)):
        column, row = _position(population, individual, device)
        places[device] = u32(row) << 16 | u32(column)


@kernel_inline
def home_of(population: Population, individual: int, device: int) -> np.uint64:
    return u64(device) * u64(len(population.lcoe)) + u64(individual)


@kernel_inline
def _position(population: Population, individual: int, device: int) -> tuple[float, float]:
    start = np.int64(home_of(population, individual, device)) * RECORD
    return population.records[start + COLUMN], population.records[start + ROW]


@kernel_inline
def decode(population: Population, packed: PackedPark, code: Encoding, home: np.uint64, gene: int) -> None:
    """Give the device at `home` its gene, and its node's record."""
    copy_record(population.records, home * u64(RECORD), packed.records, _record_of(packed, code, gene))
    population.genes[home] = gene


@kernel_inline
def _record_of(packed: PackedPark, code: Encoding, gene: int) -> np.uint64:
    """Where the record of a gene's node starts. A forbidden node has that of the nearest allowed one."""
    x_code, y_code = u64(gene) >> u64(code.y_bits), u64(gene) & u64((1 << code.y_bits) - 1)
    column = (x_code * u64(u32(code.x_scale)) + HALF) >> u64(32)
    row = (y_code * u64(u32(code.y_scale)) + HALF) >> u64(32)
    return (row * u64(packed.records.shape[1]) + column) * u64(RECORD)


@kernel_inline
def encode(place: int, code: Encoding) -> int:
    x_code = round((place & 0xFFFF) * 2.0**32 / max(code.x_scale, 1))
    return x_code << code.y_bits | round((place >> 16) * 2.0**32 / max(code.y_scale, 1))


@kernel
def scatter(population: Population, packed: PackedPark, code: Encoding, stream: np.ndarray) -> None:
    """Draw every device from the allowed nodes. Where they will not fit that way, start from the packing."""
    devices = len(packed.packing)
    for individual in range(len(population.order)):
        device, tries = 0, 0
        while device < devices and tries < PLACEMENT_TRIES:
            place = packed.places[below(stream, len(packed.places))]
            decode(population, packed, code, home_of(population, individual, device), encode(place, code))
            fits = _keeps_distance(population, packed, individual, device)
            device, tries = (device + 1, 0) if fits else (device, tries + 1)
        if device < devices:
            for device, place in enumerate(packed.packing):
                decode(population, packed, code, home_of(population, individual, device), encode(place, code))


@kernel
def _keeps_distance(population: Population, packed: PackedPark, individual: int, device: int) -> bool:
    column, row = _position(population, individual, device)
    for other in range(device):
        other_column, other_row = _position(population, individual, other)
        across, up = (column - other_column) * packed.dx, (row - other_row) * packed.dy
        if across * across + up * up < packed.conflict_m2:
            return False
    return True


@kernel_inline
def mate(population: Population, packed: PackedPark, code: Encoding, keep: int, stream: np.ndarray) -> None:
    """Replace the discarded individuals by pairs of children of the kept ones."""
    order, genes = population.order, population.genes
    devices, width = len(packed.packing), code.x_bits + code.y_bits
    for slot in range(keep, len(order), 2):
        mother, father = order[rank_weighted(stream, keep)], order[rank_weighted(stream, keep)]
        # With one slot left, the second child is written over by the first.
        first, second = order[u64(slot)], order[u64(min(slot + 1, len(order) - 1))]
        point = u32(1 + below(stream, devices * width - 1))
        cut, cut_bit = np.int64(point // u32(width)), np.int64(point % u32(width))
        for device in range(devices):
            one, other = (mother, father) if device < cut else (father, mother)
            _inherit(population, home_of(population, second, device), home_of(population, other, device))
            _inherit(population, home_of(population, first, device), home_of(population, one, device))
        hers, his = genes[home_of(population, mother, cut)], genes[home_of(population, father, cut)]
        swapped = (hers ^ his) & u64((1 << (width - cut_bit)) - 1)
        decode(population, packed, code, home_of(population, second, cut), his ^ swapped)
        decode(population, packed, code, home_of(population, first, cut), hers ^ swapped)


@kernel_inline
def _inherit(population: Population, child: np.uint64, parent: np.uint64) -> None:
    copy_record(population.records, child * u64(RECORD), population.records, parent * u64(RECORD))
    population.genes[child] = population.genes[parent]


@kernel_inline
def mutate(
    population: Population, packed: PackedPark, code: Encoding, flips: int, per_gene: bool, stream: np.ndarray
) -> None:
    """Flip single bits of all but the best: any coordinate equally likely if `per_gene`, else any bit.

    Each step has a loop of its own. Two are then vector instructions, and the last waits for many records at once.
    """
    genes, devices, room = population.genes, len(packed.packing), population.flips
    ranks, homes, words = room[:BATCH], room[BATCH : 2 * BATCH], room[2 * BATCH :]
    # Coordinates of equal width make the two the same.
    by_coordinate = per_gene and code.x_bits != code.y_bits
    for done in range(0, flips, BATCH):
        count = min(flips - done, BATCH)
        state, padded = skip(stream, count), -(-count // LANES) * LANES
        for flip in range(padded):
            place, bits = take(later_bits(state, flip), len(population.order) - 1)
            device, bits = take(bits, devices)
            ranks[flip], homes[flip] = place + u64(1), home_of(population, 0, device)
            words[flip] = u64(1) << _bit(code, by_coordinate, bits)
        for flip in range(count):
            home = homes[flip] = u32(homes[flip] + population.order[ranks[flip]])
            genes[home] = words[flip] = genes[home] ^ words[flip]
        for flip in range(padded):
            words[flip] = _record_of(packed, code, words[flip])
        for flip in range(count):
            copy_record(population.records, u64(homes[flip]) * u64(RECORD), packed.records, words[flip])


@kernel_inline
def _bit(code: Encoding, by_coordinate: bool, bits: np.uint64) -> np.uint64:
    if not by_coordinate:
        return take(bits, code.x_bits + code.y_bits)[0]
    is_x, bits = take(bits, 2)
    return take(bits, code.x_bits if is_x else code.y_bits)[0] + is_x * u64(code.y_bits)
