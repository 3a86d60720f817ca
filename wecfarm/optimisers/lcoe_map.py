"""The lowest LCOE of a park whose centre, the mean of its devices' positions, lies in each cell of a map."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from scipy import ndimage

from wecfarm.geo.grid import Grid
from wecfarm.optimisers._kernels.annealing import visit_cells
from wecfarm.optimisers._kernels.cells import BestByCell, empty_cells
from wecfarm.optimisers._kernels.random_numbers import new_stream
from wecfarm.problem.compiled import new_state
from wecfarm.problem.problem import Problem
from wecfarm.tasks import IN_TURN, Tasks

# Each round is split into bands of cells, which run side by side and then pool what they found.
ROUNDS, BANDS, VISITS = 12, 4, 2
# In one visit to a cell. Moves cost more with wakes and a tree, and their maps are smoother.
MOVES_PER_DEVICE, MOVES_WITH_TABLES = 85, 40
LEAST_MOVES, MOST_MOVES = 200, 8000
# The cells that a park of ten devices gets. Larger parks get fewer, as each takes longer and covers more of them.
CELLS, LEAST_CELLS, LEAST_SIDE = 450, 25, 2


@dataclass(frozen=True, eq=False)
class LcoeMap:
    """Cells are squares of `side` nodes from the grid's south-west corner. `lcoe` is NaN where no park is centred."""

    grid: Grid
    side: int
    lcoe: np.ndarray  # (rows, columns)
    nodes: np.ndarray  # each cell's layout (rows, columns, devices)

    @property
    def cell_m(self) -> np.ndarray:
        return self.side * np.array([self.grid.dx, self.grid.dy])

    @property
    def corner(self) -> np.ndarray:
        """The south-west corner of the first cell."""
        return np.array([self.grid.x[0] - self.grid.dx / 2, self.grid.y[0] - self.grid.dy / 2])

    def cell_of(self, layout: np.ndarray) -> tuple[int, int]:
        return cell_of(self.grid, self.side, layout)

    def on_nodes(self) -> np.ndarray:
        """The map in the site's shape (y, x)."""
        rows, columns = self.grid.shape
        return self.lcoe[np.arange(rows)[:, None] // self.side, np.arange(columns) // self.side]

    def outline(self, cells: np.ndarray) -> shapely.Geometry:
        """The cells that are true, in the site's metres."""
        rows, columns = np.nonzero(cells)
        joined = shapely.union_all(shapely.box(columns, rows, columns + 1, rows + 1)).simplify(0)
        return shapely.transform(joined, lambda points: self.corner + points * self.cell_m)


def lcoe_map(problem: Problem, known: np.ndarray | None = None, seed: int = 0, tasks: Tasks = IN_TURN) -> LcoeMap:
    """The LCOEs are the compiled objective's. `known` is a good layout, which the map is then at least as good as."""
    park, objective = problem.park, problem.objective
    side, cells = _cells(problem)
    best = empty_cells(park.grid.shape, problem.devices, side)
    if known is not None:
        cell, nodes = cell_of(park.grid, side, known), park.nodes(known)
        best.lcoe[cell], best.layouts[cell] = objective.lcoe(nodes[None])[0], objective.places(nodes)
    rng, moves = np.random.default_rng(seed), _moves(problem)
    gains = np.zeros(best.lcoe.shape)
    for done in range(ROUNDS):
        visits = np.full(len(cells), VISITS) if done < 2 else _visits(best.lcoe, gains, cells, rng)
        bands = [
            (rng.permutation(band), moves, int(rng.integers(2**63)))
            for band in np.array_split(cells.repeat(visits, axis=0), BANDS)
        ]
        before = best.lcoe.copy()
        unit = f"bands of the LCOE map, in round {done + 1} of {ROUNDS}"
        for lcoe, layouts in tasks.map(_visit, (objective.arrays, best), bands, unit):
            better = lcoe < best.lcoe
            best.lcoe[better], best.layouts[better] = lcoe[better], layouts[better]
        was_known = np.isfinite(before)
        gains[was_known] = 0.6 * gains[was_known] + before[was_known] / best.lcoe[was_known] - 1
    lcoe, nodes = np.where(np.isfinite(best.lcoe), best.lcoe, np.nan), np.sort(objective.nodes(best.layouts))
    if objective.is_routed:  # After short steps, the search's tree need not be the shortest.
        lcoe[np.isfinite(lcoe)] = objective.lcoe(nodes[np.isfinite(lcoe)])
    return LcoeMap(park.grid, side, lcoe, nodes)


def cell_of(grid: Grid, side: int, layout: np.ndarray) -> tuple[int, int]:
    """The row and column of a layout's centre."""
    rows, columns = np.divmod(grid.nearest_nodes(layout), grid.shape[1])
    return int((rows.mean() + 0.5) / side), int((columns.mean() + 0.5) / side)


def _moves(problem: Problem) -> int:
    each = MOVES_WITH_TABLES if problem.objective.tables.layers.size else MOVES_PER_DEVICE
    # A few devices have few ways to share the good places among them.
    return int(np.clip(each * problem.devices * min(problem.devices / 10, 1), LEAST_MOVES, MOST_MOVES))


def _visits(lcoe: np.ndarray, gains: np.ndarray, cells: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """More go where the map still gained lately, and to its rim, where few layouts can have their centre."""
    gains, known = np.minimum(gains / 0.01, 1), np.isfinite(lcoe)
    rim = known & ~ndimage.binary_erosion(known, border_value=1)
    need = (0.15 + gains + ndimage.uniform_filter(gains, 3) + 0.5 * rim)[tuple(cells.T)]
    return (VISITS * need / need.mean() + rng.random(len(cells))).astype(int)


def _visit(shared: tuple[Any, BestByCell], band: tuple[np.ndarray, int, int]) -> tuple[np.ndarray, np.ndarray]:
    (packed, prices, tables), known = shared
    cells, moves, seed = band
    best = BestByCell(known.lcoe.copy(), known.aep_mwh.copy(), known.layouts.copy(), known.side)
    visit_cells(packed, prices, tables, new_state(packed.packing), best, cells.copy(), moves, new_stream(seed))
    return best.lcoe, best.layouts


def _cells(problem: Problem) -> tuple[int, np.ndarray]:
    """Their side, and the rows and columns of those that can hold a centre: all that touch the allowed nodes' hull."""
    allowed = problem.park.allowed
    used = np.flatnonzero(allowed.any(axis=1))
    first, last = allowed[used].argmax(axis=1), allowed.shape[1] - 1 - allowed[used, ::-1].argmax(axis=1)
    hull = shapely.multipoints(np.column_stack([np.r_[first, last], np.r_[used, used]]) + 0.5).convex_hull
    wanted = max(CELLS * min(10 / problem.devices, 1), LEAST_CELLS)
    side = max(int(np.ceil(np.sqrt(hull.buffer(0.5).area / wanted))), LEAST_SIDE)
    rows, columns = np.indices([-(-nodes // side) for nodes in allowed.shape]).reshape(2, -1)
    touched = shapely.intersects(
        hull, shapely.box(columns * side, rows * side, (columns + 1) * side, (rows + 1) * side)
    )
    return side, np.column_stack([rows, columns])[touched]
