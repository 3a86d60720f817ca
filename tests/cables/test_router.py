"""The public router against reference optima and brute force, and its promises on awkward geometry."""

import itertools

import numpy as np
import pytest
import shapely
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial.distance import cdist

from tests.cables.checks import assert_sound, loads_of
from tests.references import figures_of
from wecfarm.cables.router import route_cables
from wecfarm.errors import InputError

WALL = [[100, -300], [140, -300], [140, 300], [100, 300]]


@pytest.mark.parametrize("name", ["n10_rows_60m", "n16_scatter_100m", "n20_obstacle_100m", "n60_obstacles_250m"])
def test_as_short_as_the_reference_optima(name):
    case = figures_of("optiwindnet")[name]
    devices, *obstacles = (np.column_stack([xy["x"], xy["y"]]) for xy in (case["devices"], *case["obstacles"]))
    limits = case["capacity"], obstacles, shapely.box(*case["border"])
    network = route_cables(devices, case["hub"], *limits)
    assert_sound(network, devices, *limits)
    assert case["lower_bound_m"] - 0.01 <= network.length_m <= 1.0001 * case["length_m"]


@pytest.mark.parametrize("seed", range(8))
def test_five_devices_get_the_best_of_all_trees(seed):
    points, capacity = np.random.default_rng(seed).uniform(0, 1000, (6, 2)), 2 + seed % 3
    apart, trees = cdist(points, points), []
    for parents in itertools.product(range(6), repeat=5):
        loads = loads_of([None if parent == 5 else parent for parent in parents])
        if loads is not None and loads.max() <= capacity:
            trees.append((apart[range(5), parents].sum(), parents))
    shortest = next(
        length
        for length, parents in sorted(trees)
        if shapely.MultiLineString([points[list(link)] for link in enumerate(parents)]).is_simple
    )
    assert route_cables(points[:5], points[5], capacity).length_m == pytest.approx(shortest)


def test_with_capacity_to_spare_it_is_the_minimum_spanning_tree():
    points = np.random.default_rng(0).uniform(0, 3000, (41, 2))
    spanning_m = minimum_spanning_tree(cdist(points, points)).sum()
    assert route_cables(points[1:], points[0], 40).length_m == pytest.approx(spanning_m, rel=1e-3)


@pytest.mark.parametrize("seed", [*range(16), 138, 178, 362, 368])
def test_sound_among_random_obstacles(seed):
    """On even seeds everything lies on a lattice, so that devices, corners and edges are in line."""
    rng = np.random.default_rng(seed)
    origin, border = np.array([430_000, 4_800_000]), shapely.box(0, 0, 1000, 1000) - shapely.box(400, 700, 600, 1000)
    if seed % 2:
        obstacles = [
            shapely.MultiPoint(rng.uniform(50, 700, 2) + rng.uniform(0, 300, (5, 2))).convex_hull for _ in "abcd"
        ]
        points = rng.uniform(0, 1000, (100, 2))
    else:
        obstacles = [shapely.box(*corner, *corner + (100, 200)) for corner in 50 + 100 * rng.integers(0, 8, (4, 2))]
        points = rng.permutation(100.0 * np.indices((11, 11)).reshape(2, -1).T)
    free = max(shapely.get_parts(border - shapely.union_all(obstacles)), key=shapely.area)
    hub, *devices = points[shapely.intersects_xy(free, *points.T)][:15] + origin
    border, *obstacles = shapely.transform([border, *obstacles], lambda xy: xy + origin)
    capacity = 1 + seed // 2 % 4
    assert_sound(route_cables(devices, hub, capacity, obstacles, border), devices, capacity, obstacles, border)


def test_cables_that_share_corners_lie_side_by_side():
    devices = [[300, y] for y in range(-250, 300, 50)]
    network = route_cables(devices, [0, 10], 1, [WALL])
    assert_sound(network, devices, 1, [WALL])
    exact_m = [40 + min(np.hypot(100, end - 10) + np.hypot(160, end - y) for end in (-300, 300)) for _, y in devices]
    assert [cable.length_m for cable in network.cables] == pytest.approx(exact_m, abs=0.6)


@pytest.mark.parametrize("zigzag_m", [0, 0.3])
def test_a_row_in_line_with_the_hub(zigzag_m):
    devices = [[100 * place, zigzag_m * (-1) ** place] for place in range(1, 13)]
    network = route_cables(devices, [0, 0], 3)
    assert_sound(network, devices, 3)
    assert network.length_m == pytest.approx(300 + 600 + 900 + 1200, rel=1e-3)


def test_the_order_of_the_devices_does_not_matter():
    devices = 100.0 * np.indices((4, 3)).reshape(2, -1).T
    order = np.random.default_rng(0).permutation(12)
    paths, shuffled = (route_cables(given, [150, -80], 5).paths for given in (devices, devices[order]))
    assert all(np.array_equal(paths[device], path) for device, path in zip(order, shuffled))


@pytest.mark.slow
def test_a_thousand_devices():
    rng = np.random.default_rng(0)
    devices = 200 * np.indices((40, 25)).reshape(2, -1).T + rng.uniform(-60, 60, (1000, 2))
    network = route_cables(devices, [3900, 2500], 20)
    assert_sound(network, devices, 20)
    assert network.length_m < 2 * minimum_spanning_tree(cdist(devices, devices)).sum()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"devices_m": []}, "devices_m is not valid"),
        ({"devices_m": [[0, np.nan]]}, "finite"),
        ({"devices_m": np.arange(2002).reshape(-1, 2)}, "limit of 1,000"),
        ({"devices_m": [[5, 5], [5, 5]]}, "device 1 .* and device 2 .* one place"),
        ({"hub_m": [300, 0]}, "the hub .* one place"),
        ({"hub_m": "here"}, "hub_m is not valid"),
        ({"capacity": 0}, "capacity=0"),
        ({"capacity": 2.5}, "whole number"),
        ({"obstacles_m": WALL}, r"obstacles_m\[0\] is not valid"),
        ({"obstacles_m": [shapely.LineString(WALL)]}, "no area"),
        ({"obstacles_m": [[[0, 1], [9, 9], [9, 1], [0, 9]]]}, "no simple polygon"),
        ({"obstacles_m": [shapely.box(250, -9, 350, 9)]}, "device 1 .* is inside"),
        ({"obstacles_m": [shapely.Point(0, 900).buffer(9, 2000)]}, "limit of 5,000"),
        ({"border_m": shapely.box(9, -9, 400, 9)}, "the hub .* is outside"),
        ({"border_m": shapely.box(-9, -9, 400, 9), "obstacles_m": [WALL]}, "No cable can reach device 1"),
        (
            {
                "border_m": shapely.box(-9, -9, 400, 9),
                "obstacles_m": [shapely.box(50, -9, 60, 0), shapely.box(60, 0, 70, 9)],
            },
            "No cable can reach device 1",
        ),
    ],
)
def test_bad_input_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        route_cables(**{"devices_m": [[300, 0]], "hub_m": [0, 0], "capacity": 2} | change)
