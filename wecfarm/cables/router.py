"""The shortest tree of cables from devices to a hub."""

from collections.abc import Iterable
from typing import Annotated, Any

import numpy as np
import scipy
import shapely
from numpy.typing import ArrayLike

from wecfarm.cables.annealing import anneal_tree
from wecfarm.cables.links import candidate_links
from wecfarm.cables.network import Cable, CableNetwork
from wecfarm.cables.waters import MAX_VERTICES, Waters, connected_waters, length_m, polygons_of
from wecfarm.errors import InputError
from wecfarm.settings.base import checked, within
from wecfarm.site.park import MAX_DEVICES

_CLOSEST_M = 0.01
_FARTHEST_M = 1e8


def route_cables(
    devices_m: ArrayLike, hub_m: ArrayLike, capacity: int, obstacles_m: Iterable[Any] = (), border_m: Any = None
) -> CableNetwork:
    """Join devices to a hub by a short tree of cables that do not cross, round obstacles and inside a border.

    Cables branch only at devices. Those that bend at one corner are drawn side by side within 0.2 m of it, and one
    from the hub may bend a little to pass a row of devices. The search is simulated annealing with a fixed effort, so
    the same positions in any order give the same tree. It is not proven to be the shortest.

    Args:
        devices_m: The positions of 1 to 1000 devices in metres, as [[x, y], ...].
        hub_m: The hub's position, as [x, y].
        capacity: The most devices whose power one cable may carry.
        obstacles_m: Polygons that no cable enters, each a shapely geometry or [[x, y], ...]. They may overlap.
        border_m: A polygon that no cable leaves. It and the obstacles may have 5000 vertices in all.

    Returns:
        The network, with its `length_m` and `paths`. Cable i ends at device i, and starts at the hub or at the device
        `cables[i].parent`.

    Raises:
        InputError: If an argument is not valid, or no cable can reach a device.

    Example:
        >>> route_cables([[100, 0], [200, 0], [0, 100]], hub_m=[0, 0], capacity=2).length_m
        300.0
    """
    devices, hub = _positions(devices_m, "devices_m", "[[x, y], ...]", 2), _positions(hub_m, "hub_m", "[x, y]", 1)
    capacity = checked(Annotated[int, within(1)], capacity, "capacity")
    if len(devices) > MAX_DEVICES:
        raise InputError(f"devices_m: has {len(devices):,} devices, over the limit of {MAX_DEVICES:,}. Split the park.")
    points = np.vstack([devices, hub])
    for one, other in np.argwhere(np.triu(scipy.spatial.distance.cdist(points, points) < _CLOSEST_M, 1)):
        raise InputError(f"devices_m: {_name(points, one)} and {_name(points, other)} are in one place. Move one.")
    waters = _waters_round(points, obstacles_m, border_m)

    order = np.lexsort(devices.T)
    links = candidate_links(waters, devices[order], hub, berth_m=0.02 * scipy.spatial.distance.pdist(points).min())
    moves = min(8000 * len(devices), 4_000_000)
    coolings = int(np.clip(12_000_000 // moves, 3, 24))
    rates, surcharges = np.ones(len(points)), np.zeros(len(links.routes))
    parents, link_of, loads, _ = anneal_tree(links.vertices, links.routes, rates, surcharges, capacity, coolings, moves)
    cables = [
        Cable("array", path, length_m(path), int(load), parent=None if parent == len(devices) else int(order[parent]))
        for path, parent, load in zip(links.paths(link_of), parents, loads)
    ]
    return CableNetwork(hub[None], np.zeros(len(devices), int), tuple(cables[place] for place in np.argsort(order)))


def _waters_round(points: np.ndarray, obstacles_m: Any, border_m: Any) -> Waters:
    if obstacles_m is None:
        obstacles_m = ()
    if isinstance(obstacles_m, shapely.Geometry) or not isinstance(obstacles_m, Iterable):
        obstacles_m = [obstacles_m]
    obstacles = [_polygon(obstacle, f"obstacles_m[{index}]") for index, obstacle in enumerate(obstacles_m)]
    if border_m is None:
        extent = np.vstack([points, shapely.get_coordinates(obstacles)])
        border = shapely.box(*extent.min(axis=0) - 100, *extent.max(axis=0) + 100)
    else:
        border = _polygon(border_m, "border_m")
    if (count := shapely.get_num_coordinates([border, *obstacles]).sum()) > MAX_VERTICES:
        raise InputError(
            f"obstacles_m and border_m have {count:,} vertices, over the limit of {MAX_VERTICES:,}. Simplify them."
        )
    places = shapely.points(points)
    for index in np.flatnonzero(shapely.distance(border, places) > 1e-4):
        raise InputError(f"border_m: {_name(points, index)} is outside it. Move that, or widen the border.")
    for number, obstacle in enumerate(obstacles):
        for index in np.flatnonzero(shapely.contains(obstacle.buffer(-1e-4), places)):
            raise InputError(f"obstacles_m[{number}]: {_name(points, index)} is inside it. Move that.")
    reached = np.zeros(len(points), bool)
    for waters in connected_waters(border.difference(shapely.union_all(obstacles)) if obstacles else border):
        if waters.holds(points[-1]) and (reached := waters.holds(points)).all():
            return waters
    raise InputError(
        f"No cable can reach {_name(points, int(reached.argmin()))} from the hub: obstacles or the border cut it off. "
        "Move it, or leave a gap."
    )


def _name(points: np.ndarray, index: int | np.integer) -> str:
    name = "the hub" if index == len(points) - 1 else f"device {index + 1}"
    return f"{name} at {points[index].round(2).tolist()}"


def _positions(given: Any, name: str, form: str, dimensions: int) -> np.ndarray:
    try:
        points = np.array(given, dtype=float, order="C")
    except (TypeError, ValueError):
        points = np.empty(0)
    if points.ndim != dimensions or points.shape[-1] != 2 or not points.size or not (abs(points) < _FARTHEST_M).all():
        raise InputError(f"{name} is not valid. Give {form} in metres, as finite numbers below {_FARTHEST_M:,.0f}.")
    return points


def _polygon(given: Any, name: str) -> shapely.Geometry:
    form = "a shapely polygon, or its corners as [[x, y], ...]"
    if not isinstance(given, shapely.Geometry):
        corners = _positions(given, name, form, 2)
        given = shapely.Polygon(corners if len(corners) > 2 else None)
    if given.is_empty or len(polygons_of(given)) < len(shapely.get_parts(given)):
        raise InputError(f"{name} has no area. Give {form}; buffer a line or a point first.")
    _positions(shapely.get_coordinates(given), name, form, 2)
    for part in polygons_of(given):
        if not part.is_valid:
            raise InputError(
                f"{name} is no simple polygon ({shapely.is_valid_reason(part)}). Give its corners in order."
            )
    return shapely.force_2d(shapely.union_all(polygons_of(given)))
