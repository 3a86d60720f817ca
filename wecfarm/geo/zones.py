"""Polygons with a value each, integrated exactly along lines."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from wecfarm.geo.grid import Grid


@dataclass(frozen=True, eq=False)
class Zones:
    """Where `shapes` overlap, the highest of their `values` counts. Outside them all, `elsewhere` does."""

    shapes: np.ndarray
    values: np.ndarray
    elsewhere: float

    def at(self, points: np.ndarray) -> np.ndarray:
        shapely.prepare(self.shapes)
        point, zone = self._zones.query(shapely.points(points))
        inside = shapely.intersects_xy(self.shapes[zone], *points[point].T)
        values = np.full(len(points), -np.inf)
        np.maximum.at(values, point[inside], self.values[zone[inside]])
        return np.where(np.isfinite(values), values, self.elsewhere)

    def means_along(self, starts: np.ndarray, steps: np.ndarray) -> np.ndarray:
        """The mean value on each straight line. It is cut where it crosses an outline, and is constant between."""
        count, (edges, tree) = len(starts), self._edges
        line, edge = tree.query(shapely.linestrings(np.stack([starts, starts + steps], axis=1)))
        offset, side = edges[edge, 0] - starts[line], edges[edge, 1] - edges[edge, 0]
        with np.errstate(divide="ignore", invalid="ignore"):
            share, along = (_cross(offset, other) / _cross(steps[line], side) for other in (side, steps[line]))
        crosses = (share > 0) & (share < 1) & (along >= -1e-9) & (along <= 1 + 1e-9)
        line = np.r_[line[crosses], np.arange(count), np.arange(count)]
        share = np.r_[share[crosses], np.zeros(count), np.ones(count)]
        order = np.lexsort((share, line))
        line, share = line[order], share[order]
        piece = np.flatnonzero(line[1:] == line[:-1])
        middles = starts[line[piece]] + ((share[piece] + share[piece + 1]) / 2)[:, None] * steps[line[piece]]
        return np.bincount(line[piece], self.at(middles) * np.diff(share)[piece], count)

    def cell_means(self, grid: Grid) -> np.ndarray:
        """A map (y, x) that also shows zones thinner than a cell: by the diagonals of each cell near an outline."""
        if vars(self).get("_grid") is not grid:
            vars(self).update(_grid=grid, _means=self._cell_means(grid))
        return vars(self)["_means"]

    def _cell_means(self, grid: Grid) -> np.ndarray:
        points, step = grid.points(np.arange(np.prod(grid.shape))), np.array([grid.dx, grid.dy])
        values = self.at(points)
        near = np.unique(self._edges[1].query(shapely.box(*(points - step / 2).T, *(points + step / 2).T))[0])
        diagonals = [np.tile(step * (1, up), (len(near), 1)) for up in (1, -1)]
        values[near] = sum(self.means_along(points[near] - steps / 2, steps) for steps in diagonals) / 2
        return values.reshape(grid.shape)

    def least_within(self, area: shapely.Geometry) -> float:
        """No value in the area is lower."""
        least = float(self.values.min(initial=np.inf))
        return least if least > self.elsewhere and self._union.covers(area) else min(least, self.elsewhere)

    @cached_property
    def _union(self) -> shapely.Geometry:
        return shapely.union_all(self.shapes)

    @cached_property
    def _zones(self) -> shapely.STRtree:
        return shapely.STRtree(self.shapes)

    @cached_property
    def _edges(self) -> tuple[np.ndarray, shapely.STRtree]:
        rings = shapely.get_rings(shapely.get_parts(shapely.get_parts(self.shapes)))
        corners, ring = shapely.get_coordinates(rings, return_index=True)
        edges = np.stack([corners[:-1], corners[1:]], axis=1)[ring[1:] == ring[:-1]]
        return edges, shapely.STRtree(shapely.linestrings(edges))


def _cross(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    return one[:, 0] * other[:, 1] - one[:, 1] * other[:, 0]
