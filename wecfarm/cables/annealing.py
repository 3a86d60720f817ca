"""Simulated annealing of a tree of cables. The hub is the point after the last device.

A move lays one link, which closes a loop, and lifts another link of that loop. No move makes a crossing. A feeder
may be overloaded for a while, at a price that rises, so that two full feeders can exchange devices.
"""

import math

import numpy as np

from wecfarm.cables.geometry import routes_cross
from wecfarm.jit import kernel, kernel_inline

# In units of the cost of a typical link, at the start and the end of each cooling.
_HOT, _COLD = 0.35, 0.02
_OVERLOAD_HOT, _OVERLOAD_COLD = 0.3, 2.0
_STAGES = 50


def anneal_tree(
    vertices: np.ndarray,
    routes: list[list[int]],
    rates: np.ndarray,
    surcharges: np.ndarray,
    capacity: int,
    coolings: int,
    moves: int,
    junction: float = 0.0,
) -> tuple[np.ndarray, np.ndarray, np.ndarray, float]:
    """Each device's parent, link and load in the cheapest tree that was met, and its cost.

    `routes` are the links to choose from, and start with one from the hub to each device. A link costs its length
    times `rates[load]`, plus its surcharge. `rates` has an entry for each load from 0 to all devices. A device
    at which three or more links meet costs `junction`.
    """
    devices = len(rates) - 1
    stops, starts = np.concatenate(routes), np.cumsum([0] + [len(route) for route in routes])
    course = vertices[stops]
    along_m = np.concatenate([[0], np.hypot(*np.diff(course, axis=0).T).cumsum()])
    lengths_m = along_m[starts[1:] - 1] - along_m[starts[:-1]]
    boxes = np.hstack([np.minimum.reduceat(course, starts[:-1]), np.maximum.reduceat(course, starts[:-1])])
    ends = np.stack([stops[starts[:-1]], stops[starts[1:] - 1]], axis=1)
    shortest_m = np.full(devices + 1, np.inf)
    np.minimum.at(shortest_m, ends, lengths_m[:, None])
    typical = 1.3 * shortest_m[:devices].mean() * rates[1]
    # To shed a device saves at most a feeder, so an overload must cost more where the hub is far.
    overload = max(typical, 0.25 * lengths_m[:devices].mean() * rates[1])
    star = np.stack([np.full(devices, devices), np.arange(devices), np.ones(devices, int)])
    best, least = star.copy(), float(lengths_m[:devices].sum() * rates[1] + surcharges[:devices].sum())
    links = vertices, stops, starts, boxes, ends, lengths_m, surcharges
    for cooling in range(coolings):
        tree, marks, degrees = star.copy(), np.full(devices + 1, -1), np.ones(devices + 1, int)
        scales = typical, overload * 2.0 ** (cooling % 3 - 1)
        least = _cool(*links, rates, junction, capacity, *scales, moves, cooling + 1, tree, marks, degrees, best, least)
    return best[0], best[1], best[2], least


@kernel_inline
def _next_random(state: int) -> int:
    """Park and Miller's generator: a whole number from 1 to 2**31 - 2."""
    return state * 48271 % 2147483647


@kernel
def _cool(
    vertices: np.ndarray,
    stops: np.ndarray,
    starts: np.ndarray,
    boxes: np.ndarray,
    ends: np.ndarray,
    lengths_m: np.ndarray,
    surcharges: np.ndarray,
    rates: np.ndarray,
    junction: float,
    capacity: int,
    typical: float,
    overload: float,
    moves: int,
    seed: int,
    tree: np.ndarray,
    marks: np.ndarray,
    degrees: np.ndarray,
    best: np.ndarray,
    least: float,
) -> float:
    """Cool `tree` (parent, link and load by device), and copy it to `best` whenever it is sound and below `least`."""
    parent, link_of, load = tree[0], tree[1], tree[2]
    hub, state, excess, cost, move = len(parent), _next_random(seed * 7919), 0, 0.0, 0
    for device in range(hub):
        cost += lengths_m[link_of[device]] * rates[load[device]] + surcharges[link_of[device]]
    for stage in range(_STAGES + 1):
        share = stage / _STAGES
        temperature = typical * _HOT * (_COLD / _HOT) ** share if stage < _STAGES else 0.0
        fine = overload * _OVERLOAD_HOT * (_OVERLOAD_COLD / _OVERLOAD_HOT) ** share
        for _ in range(moves // _STAGES):
            move, state = move + 1, _next_random(state)
            draw = state * 2 * len(ends) >> 31
            link, child, anchor = draw >> 1, ends[draw >> 1, draw & 1], ends[draw >> 1, 1 - (draw & 1)]
            if child == hub:
                child, anchor = anchor, child
            if link_of[child] == link:
                continue

            # The loop runs from the child up to the fork, and down to the anchor.
            node, marks[hub] = anchor, move
            while node != hub:
                marks[node], node = move, parent[node]
            fork, height = child, 0
            while marks[fork] != move:
                fork, height = parent[fork], height + 1
            if height == 0:
                continue
            cut, state = child, _next_random(state)
            for _ in range(state * height >> 31):
                cut = parent[cut]

            # What hangs from the cut moves to the anchor, and hangs from the child.
            moved, lifted, more_excess = load[cut], link_of[cut], 0
            change = (lengths_m[link] - lengths_m[lifted]) * rates[moved] + surcharges[link] - surcharges[lifted]
            if anchor == hub:
                more_excess += max(moved - capacity, 0)
            if parent[cut] == hub:
                more_excess -= max(moved - capacity, 0)
            node = child
            while node != cut:
                change += lengths_m[link_of[node]] * (rates[moved - load[node]] - rates[load[node]])
                node = parent[node]
            for node, gain in ((parent[cut], -moved), (anchor, moved)):
                while node != fork:
                    change += lengths_m[link_of[node]] * (rates[load[node] + gain] - rates[load[node]])
                    if parent[node] == hub:
                        more_excess += max(load[node] + gain - capacity, 0) - max(load[node] - capacity, 0)
                    node = parent[node]
            above = parent[cut]
            for node in (child, anchor):
                change += junction * (node != hub and node != cut and node != above and degrees[node] == 2)
            for node in (cut, above):
                change -= junction * (node != hub and node != child and node != anchor and degrees[node] == 3)
            rise, state = change + fine * more_excess, _next_random(state)
            if rise > 0 and (rise > 15 * temperature or state > 2147483647 * math.exp(-rise / temperature)):
                continue
            if _crosses_tree(vertices, stops, starts, boxes, link, link_of, lifted):
                continue

            _rehang(parent, link_of, load, child, anchor, link, cut, fork)
            for node, gain in ((child, 1), (anchor, 1), (cut, -1), (above, -1)):
                degrees[node] += gain
            cost, excess = cost + change, excess + more_excess
            if excess == 0 and cost < least - 1e-7 * typical:
                least = cost
                for device in range(hub):
                    best[0, device], best[1, device], best[2, device] = parent[device], link_of[device], load[device]
    return least


@kernel
def _crosses_tree(
    vertices: np.ndarray,
    stops: np.ndarray,
    starts: np.ndarray,
    boxes: np.ndarray,
    link: int,
    link_of: np.ndarray,
    lifted: int,
) -> bool:
    west, south, east, north = boxes[link, 0], boxes[link, 1], boxes[link, 2], boxes[link, 3]
    route = stops[starts[link] : starts[link + 1]]
    for laid in link_of:
        apart = (boxes[laid, 0] > east) | (boxes[laid, 2] < west) | (boxes[laid, 1] > north) | (boxes[laid, 3] < south)
        if not apart and laid != lifted and routes_cross(vertices, route, stops[starts[laid] : starts[laid + 1]]):
            return True
    return False


@kernel
def _rehang(
    parent: np.ndarray, link_of: np.ndarray, load: np.ndarray, child: int, anchor: int, link: int, cut: int, fork: int
) -> None:
    moved = load[cut]
    for node, gain in ((parent[cut], -moved), (anchor, moved)):
        while node != fork:
            load[node] += gain
            node = parent[node]
    carried = moved
    while anchor != cut:
        above, link_above, carried_above = parent[child], link_of[child], moved - load[child]
        parent[child], link_of[child], load[child] = anchor, link, carried
        child, anchor, link, carried = above, child, link_above, carried_above
