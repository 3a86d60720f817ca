"""Shortest paths in a polygon with holes. They are straight but for bends at corners, so a graph of those is exact."""

from functools import cached_property, lru_cache

import numpy as np
import scipy
import shapely
from shapely.geometry.polygon import orient

from wecfarm.cables.geometry import mark_blocked, measure_sightlines

MAX_VERTICES = 5000
_JITTER_M = 1e-5
# The water is widened by this, so that a point on its edge is inside, even when both are jittered.
_MARGIN_M = 2e-4
_NARROWEST_M = 2e-3


def jittered(points: np.ndarray, seed: int) -> np.ndarray:
    """The points moved by a hair, always alike, so that no three are in line."""
    return points + (_few_jitters if points.size < 10_000 else _jitters)(seed, points.shape)


def _jitters(seed: int, shape: tuple[int, ...]) -> np.ndarray:
    return np.random.default_rng(seed).uniform(-_JITTER_M, _JITTER_M, shape)


_few_jitters = lru_cache(maxsize=256)(_jitters)


def polygons_of(geometry: shapely.Geometry) -> list[shapely.Polygon]:
    parts = shapely.get_parts(shapely.get_parts(geometry))
    return [part for part in parts if isinstance(part, shapely.Polygon) and not part.is_empty]


def connected_waters(region: shapely.Geometry) -> list["Waters"]:
    """The parts of a region. No cable passes where two obstacles touch."""
    narrowed = region.buffer(-_NARROWEST_M / 2, join_style="mitre", mitre_limit=1000)
    return [
        Waters(part.buffer(_NARROWEST_M / 2 + _MARGIN_M, join_style="mitre", mitre_limit=1000).simplify(_JITTER_M))
        for part in polygons_of(narrowed)
    ]


def length_m(path: np.ndarray) -> float:
    return float(np.hypot(*np.diff(path, axis=0).T).sum())


class Waters:
    """One connected stretch of water. `walls` and `corners` are as in `geometry`; `outward` points off each corner."""

    def __init__(self, polygon: shapely.Geometry) -> None:
        self.polygon = orient(max(polygons_of(polygon), key=shapely.area))
        rings = [shapely.get_coordinates(ring)[:-1] for ring in shapely.get_rings(self.polygon)]
        rings = [jittered(ring, seed) for seed, ring in enumerate(rings, start=10)]
        here, before, after = (np.vstack([np.roll(ring, shift, axis=0) for ring in rings]) for shift in (0, 1, -1))
        arriving, leaving = _unit(here - before), _unit(after - here)
        juts = arriving[:, 0] * leaving[:, 1] < arriving[:, 1] * leaving[:, 0]
        self.walls = np.stack([here, after], axis=1)
        self.corners = np.stack([here, before, after], axis=1)[juts]
        self.outward = _unit((arriving - leaving + (arriving + leaving)[:, ::-1] * (-1, 1))[juts])

    def holds(self, points: np.ndarray) -> np.ndarray:
        shapely.prepare(self.polygon)
        return shapely.intersects_xy(self.polygon, points[..., 0], points[..., 1])

    def nearest(self, points: np.ndarray) -> np.ndarray:
        """Each point, or if it is outside, the nearest one in the water."""
        points, outside = points.copy(), ~self.holds(points)
        if outside.any():
            lines = shapely.shortest_line(self._inner, shapely.points(points[outside]))
            points[outside] = shapely.get_coordinates(lines)[::2]
        return points

    def vertices(self, points: np.ndarray) -> np.ndarray:
        """What routes count in: the points, jittered, and then the corners."""
        return np.vstack([jittered(points, 0), self.corners[:, 0]])

    def blocked(self, points: np.ndarray, pairs: np.ndarray) -> np.ndarray:
        """Whether the straight line between each pair (pairs, 2) of points crosses the water's edge."""
        blocked = np.zeros(len(pairs), bool)
        mark_blocked(jittered(points, 0), pairs, self.walls, blocked)
        return blocked

    def routes(self, points: np.ndarray, pairs: np.ndarray) -> list[list[int]]:
        """The shortest route between each pair (pairs, 2) of points, as numbers of `vertices(points)`."""
        count, routes, blocked = len(points), pairs.tolist(), self.blocked(points, pairs)
        if not blocked.any():
            return routes
        sight_m = self._sightlines(jittered(points[: pairs.max() + 1], 0), False)
        starts, rows = np.unique(pairs[blocked, 0], return_inverse=True)
        corner_m, previous = self._search(sight_m[starts])
        for pair, row in zip(np.flatnonzero(blocked), rows):
            start, end = routes[pair]
            corner, bends = int((corner_m[row] + sight_m[end]).argmin()), []
            while 0 <= corner < len(self.corners):
                bends.append(count + corner)
                corner = int(previous[row, corner])
            routes[pair] = [start, *bends[::-1], end]
        return routes

    def from_points(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The distance (points, corners), and the corner before each on its way: `len(corners) + point` at first."""
        return self._search(self._sightlines(points, False))

    def _search(self, sight_m: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        corners, size = len(self.corners), len(self.corners) + len(sight_m)
        if not corners:
            return sight_m, np.zeros(sight_m.shape, int)
        graph = scipy.sparse.vstack([self._between_corners, _graph(sight_m)], format="csr")
        graph.resize(size, size)
        metres, previous = scipy.sparse.csgraph.dijkstra(
            graph, indices=np.arange(corners, size), return_predecessors=True
        )
        return metres[:, :corners], previous[:, :corners]

    def _sightlines(self, points: np.ndarray, are_corners: bool) -> np.ndarray:
        metres = np.full((len(points), len(self.corners)), np.inf)
        measure_sightlines(np.ascontiguousarray(points), are_corners, self.corners, self.walls, metres)
        return metres

    @cached_property
    def _between_corners(self) -> "scipy.sparse.csr_matrix":
        half = _graph(self._sightlines(self.corners[:, 0], True))
        return half + half.T

    @cached_property
    def _inner(self) -> shapely.Geometry:
        return self.polygon.buffer(-2 * _MARGIN_M, join_style="mitre")


def _graph(metres: np.ndarray) -> "scipy.sparse.csr_matrix":
    rows, columns = np.nonzero(np.isfinite(metres))
    return scipy.sparse.csr_matrix((metres[rows, columns], (rows, columns)), shape=metres.shape)


def _unit(vectors: np.ndarray) -> np.ndarray:
    return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)
