"""Changes to one layout, an array of places, that keep it feasible. Each says whether it found room."""

import math

import numpy as np

from wecfarm.jit import kernel, kernel_inline
from wecfarm.optimisers._kernels.random_numbers import below, uniform
from wecfarm.problem.packed import (
    COST,
    ENERGY,
    PackedPark,
    Prices,
    allowed_place,
    centroid,
    field,
    position,
)

TRIES = 12
REPAIR_TRIES = 60


@kernel
def nearest_place(packed: PackedPark, x: float, y: float) -> int:
    return allowed_place(packed, round(x / packed.dx), round(y / packed.dy))


@kernel_inline
def is_free(packed: PackedPark, layout: np.ndarray, count: int, moving: int, place: int) -> bool:
    """Whether `place` keeps its distance from the first `count` devices, other than `moving`."""
    x, y = position(packed, place)
    for device in range(count):
        other_x, other_y = position(packed, layout[device])
        if (x - other_x) ** 2 + (y - other_y) ** 2 < packed.conflict_m2 and device != moving:
            return False
    return True


@kernel
def _leap(stream: np.ndarray, shortest: float, longest: float) -> tuple[float, float]:
    """A step in any direction, with every order of magnitude of length equally likely."""
    length = shortest * (longest / shortest) ** uniform(stream)
    angle = 2 * math.pi * uniform(stream)
    return length * math.cos(angle), length * math.sin(angle)


@kernel_inline
def _reach(packed: PackedPark) -> tuple[float, float, float]:
    """The size of a cell, the distance between neighbouring devices, and the size of the window."""
    cell = min(packed.dx, packed.dy)
    size = max(packed.records.shape[1] * packed.dx, packed.records.shape[0] * packed.dy)
    return cell, min(max(math.sqrt(packed.conflict_m2), packed.dx, packed.dy), size), size


@kernel
def repair(packed: PackedPark, layout: np.ndarray, stream: np.ndarray) -> bool:
    """Move each device that is too close to an earlier one to a free node, looking further at each try."""
    _, neighbour, _ = _reach(packed)
    for device in range(1, len(layout)):
        x, y = position(packed, layout[device])
        for attempt in range(REPAIR_TRIES + 1):
            if is_free(packed, layout, device, device, layout[device]):
                break
            if attempt == REPAIR_TRIES:
                return False
            radius = neighbour * (0.7 + attempt * math.sqrt(len(layout)) / 30)
            across, up = _leap(stream, radius, radius)
            layout[device] = nearest_place(packed, x + across, y + up)
    return True


@kernel
def gather(packed: PackedPark, layout: np.ndarray, centre: int, stream: np.ndarray) -> bool:
    """Rebuild the park closely around one place."""
    for device in range(len(layout)):
        layout[device] = centre
    return repair(packed, layout, stream)


@kernel
def shift_park(packed: PackedPark, layout: np.ndarray, stream: np.ndarray) -> bool:
    cell, _, size = _reach(packed)
    across, up = _leap(stream, 0.7 * cell, size / 3)
    for device in range(len(layout)):
        x, y = position(packed, layout[device])
        layout[device] = nearest_place(packed, x + across, y + up)
    return repair(packed, layout, stream)


@kernel
def promising_place(packed: PackedPark, stream: np.ndarray) -> int:
    """The most productive of 1 to 64 random allowed nodes."""
    best = packed.places[below(stream, len(packed.places))]
    for _ in range((1 << below(stream, 7)) - 1):
        place = packed.places[below(stream, len(packed.places))]
        best = place if field(packed, place, ENERGY) > field(packed, best, ENERGY) else best
    return best


@kernel
def weak_device(packed: PackedPark, prices: Prices, layout: np.ndarray, lcoe: float, stream: np.ndarray) -> int:
    """Of a few random devices, the one whose energy does least to pay for its cable and its node."""
    hub_x, hub_y = centroid(packed, layout)
    weakest, least = 0, math.inf
    for _ in range(1 + below(stream, 2 + len(layout) // 4)):
        device = below(stream, len(layout))
        x, y = position(packed, layout[device])
        worth = lcoe * field(packed, layout[device], ENERGY)
        worth -= prices.node_factor * field(packed, layout[device], COST)
        worth -= prices.array_per_m * math.sqrt((x - hub_x) ** 2 + (y - hub_y) ** 2)
        if worth < least:
            weakest, least = device, worth
    return weakest


@kernel
def move_device(packed: PackedPark, layout: np.ndarray, device: int, stream: np.ndarray) -> bool:
    """Move a device a step from where it is, or beside another device, or anywhere."""
    cell, neighbour, size = _reach(packed)
    kind = uniform(stream)
    for _ in range(TRIES):
        if kind < 0.1:
            place = promising_place(packed, stream)
        else:
            x, y = position(packed, layout[device if kind < 0.45 else below(stream, len(layout))])
            shortest = 0.7 * (cell if kind < 0.45 else neighbour)
            across, up = _leap(stream, shortest, size if kind < 0.2 else 3 * shortest)
            place = nearest_place(packed, x + across, y + up)
        if place != layout[device] and is_free(packed, layout, len(layout), device, place):
            layout[device] = place
            return True
    return False


@kernel
def cross(packed: PackedPark, layout: np.ndarray, mate: np.ndarray, stream: np.ndarray) -> bool:
    """Draw a line through the park, and swap the devices beyond it for those of `mate` that fit."""
    normal_x, normal_y = _leap(stream, 1.0, 1.0)
    line_x, line_y = position(packed, layout[below(stream, len(layout))])
    start, offered, changed = below(stream, len(mate)), 0, False
    for device in range(len(layout)):
        x, y = position(packed, layout[device])
        while (x - line_x) * normal_x + (y - line_y) * normal_y >= 0 and offered < len(mate):
            place = mate[(start + offered) % len(mate)]
            offered += 1
            if place != layout[device] and is_free(packed, layout, len(layout), device, place):
                layout[device], changed = place, True
                break
    return changed
