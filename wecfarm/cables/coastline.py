"""The sea of a site as a polygon, with a coast halfway between wet and dry nodes."""

import numpy as np
import shapely

from wecfarm.geo.grid import Grid
from wecfarm.site.model import Site
from wecfarm.site.outer import around
from wecfarm.waves.nest import Domain, coarse_domains

# A path to a landing off the grid may stray beyond the box of the two by this, and by this share of its size.
_DETOUR_M, _DETOUR_SHARE = 10_000.0, 0.3


def water_of(site: Site) -> shapely.Geometry:
    """Beyond the grid, the coast is that of the `domains_to_landings`."""
    if not (outer := domains_to_landings(site)):
        return _water_on(site.grid, site.wet, site.landings)
    reach = reach_of(site.grid, site.landings)
    widest, *finer = (window for domain in outer if (window := _window(domain, reach)) is not None)
    water = _water_on(widest.grid, widest.depth > 0, site.landings)
    whole = water.envelope
    land = whole.difference(water)
    for domain in (*finer, Domain(site.grid, site.depth)):
        grid = domain.grid
        frame = shapely.box(*grid.bounds).buffer(min(grid.dx, grid.dy) / 2, join_style="mitre")
        # The two overlap by a metre, so that no channel opens between them.
        beyond = land.difference(frame.buffer(-1, join_style="mitre"))
        land = beyond.union(frame.difference(_water_on(grid, domain.depth > 0, grid.corners)))
    return whole.difference(land)


def domains_to_landings(site: Site) -> tuple[Domain, ...]:
    """The outer domains that the way to a landing off the grid may cross, from coarse to fine."""
    if not site.outer or site.grid.contains(site.landings).all():
        return ()
    ends = np.vstack([site.grid.corners, site.landings])
    # A near domain may hold both ends, and still not the way round a headland between them.
    holding = [index for index, domain in enumerate(coarse_domains(site.outer)) if domain.grid.contains(ends).all()]
    return site.outer[max(holding, default=0) :]


def reach_of(grid: Grid, landings: np.ndarray) -> np.ndarray:
    """The corners (2, 2) of the box within which cables run from the grid to the landings."""
    ends = np.vstack([grid.corners, landings])
    return around(ends, max(_DETOUR_M, _DETOUR_SHARE * float(np.ptp(ends, axis=0).max())))


def _window(domain: Domain, box: np.ndarray) -> Domain | None:
    """None if the domain has no cell in the box (2, 2)."""
    nodes = domain.grid.within(box)
    window = Domain(domain.grid.part(*nodes), domain.depth[nodes])
    return window if min(window.grid.shape) > 1 else None


def _water_on(grid: Grid, wet: np.ndarray, landings_m: np.ndarray) -> shapely.Geometry:
    """Towards a landing off the grid, the edge continues."""
    axes = []
    for nodes, step, landings in ((grid.x, grid.dx, landings_m[:, 0]), (grid.y, grid.dy, landings_m[:, 1])):
        axes.append(np.r_[min(nodes[0], landings.min()) - step, nodes, max(nodes[-1], landings.max()) + step])
    x, y = axes
    dry = np.pad(~wet, 1, mode="edge")

    # Marching squares, in units of nodes, where the pieces join exactly.
    offsets = np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
    squares = np.stack([dry[:-1, :-1], dry[:-1, 1:], dry[1:, 1:], dry[1:, :-1]], axis=-1)
    full = squares.all(axis=-1)
    rows, columns = np.nonzero(np.diff(full, axis=1, prepend=False, append=False))
    pieces = list(shapely.box(columns[::2], rows[::2], columns[1::2], rows[::2] + 1))
    rows, columns = np.nonzero(squares.any(axis=-1) & ~full)
    if len(rows):
        corners = squares[rows, columns]
        outline = np.stack([offsets, (offsets + np.roll(offsets, -1, axis=0)) / 2], axis=1)
        square, side, half = np.nonzero(np.stack([corners, corners != np.roll(corners, -1, axis=1)], axis=-1))
        points = np.stack([columns, rows], axis=1)[square] + outline[side, half]
        pieces += list(shapely.polygons(shapely.linearrings(points, indices=square)))
    water = shapely.box(0, 0, len(x) - 1, len(y) - 1)
    if pieces:
        water = water.difference(shapely.union_all(pieces))

    def in_metres(points: np.ndarray) -> np.ndarray:
        return np.stack([np.interp(at, np.arange(len(axis)), axis) for at, axis in zip(points.T, axes)], axis=1)

    # No node is nearer to the coast than 0.35 of a cell, so each stays on its side.
    return shapely.make_valid(shapely.transform(water, in_metres).simplify(0.34 * min(grid.dx, grid.dy)))
