"""Bring the minimum spacing into the bound.

A clique is a set of nodes that are all too close to one another, so it holds at most one device. That constraint is
relaxed with a Lagrange multiplier: each device pays the multipliers of its cliques, and their total is subtracted once.
The bound holds for any multipliers that are not negative, so the linear program that finds them need not be accurate.
"""

from dataclasses import dataclass

import numpy as np

from wecfarm.optimisers._kernels.bound import Relaxation
from wecfarm.problem.packed import PackedPark

MAX_ENTRIES = 400_000


@dataclass(frozen=True)
class CliqueMultipliers:
    """For each node of the relaxation: its cliques' multipliers, and its share of a device in the linear program."""

    by_node: np.ndarray
    total: float
    share: np.ndarray
    multiplier: np.ndarray


def clique_shapes(packed: PackedPark) -> list[np.ndarray]:
    """Offsets (nodes, 2) of the discs, one spacing wide, around a node, an edge or a cell.

    Two nodes that are too close lie in the disc around their midpoint. Discs inside others are left out.
    """
    radius = np.sqrt(packed.conflict_m2) / 2
    reach = np.array([radius / packed.dx, radius / packed.dy]).astype(int) + 2
    if reach.prod() > 2000:
        return []
    offsets = np.indices(2 * reach + 1).reshape(2, -1).T - reach
    centres = ((0.5, 0.5), (0.5, 0), (0, 0.5), (0, 0))
    discs = [np.square((offsets - centre) * (packed.dx, packed.dy)).sum(axis=1) < radius**2 for centre in centres]
    kept: list[np.ndarray] = []
    for disc in sorted(discs, key=lambda inside: -inside.sum()):
        if disc.sum() > 1 and not any((other | ~disc).all() for other in kept):
            kept.append(disc)
    return [offsets[disc] for disc in kept]


def clique_multipliers(
    relaxation: Relaxation,
    cells: np.ndarray,
    shapes: list[np.ndarray],
    multiplier: np.ndarray,
    steepest: float,
    seconds: float,
) -> CliqueMultipliers | None:
    """Solve the relaxation with cliques, on its most promising nodes. `cells` (nodes, 2) are columns and rows."""
    from scipy import sparse
    from scipy.optimize import linprog

    taken, nodes = relaxation.taken, len(cells)
    count = min(3 * relaxation.wanted * len(shapes[0]) + 40, nodes - taken)
    if count * sum(map(len, shapes)) > MAX_ENTRIES:
        return None
    chosen = taken + np.argpartition((relaxation.value + multiplier @ relaxation.offset)[taken:], count - 1)[:count]
    names = _clique_names(cells[chosen], shapes)
    cliques, row = np.unique(names, return_inverse=True)
    column = np.repeat(np.arange(count), names.shape[1])
    # After the nodes come a weight for each corner, and four slacks that let the centroid leave the box.
    corners = len(relaxation.corners)
    members = sparse.csr_array((np.ones(names.size), (row.ravel(), column)), (len(cliques), count + corners + 4))
    shared = members.sum(axis=1) > 1
    totals = np.zeros((4, count + corners + 4))
    totals[0, :count], totals[1, count:-4] = 1, 1
    totals[2:] = np.vstack(
        [relaxation.offset.T[chosen], -(taken + relaxation.wanted) * relaxation.corners, np.eye(2), -np.eye(2)]
    ).T
    solution = linprog(
        np.concatenate(
            [relaxation.value[chosen], relaxation.constant - relaxation.constant.min(), np.full(4, steepest)]
        ),
        members[shared],
        np.ones(shared.sum()),
        totals,
        [relaxation.wanted, 1, *-relaxation.offset.T[:taken].sum(axis=0)],
        [(0, 1)] * (count + corners) + [(0, None)] * 4,
        method="highs-ds",
        options={"presolve": False, "time_limit": max(seconds, 0.01)},
    )
    if not solution.success:
        return None
    charged = solution.ineqlin.marginals < 0
    cliques, multipliers = cliques[shared][charged], -solution.ineqlin.marginals[charged]
    # Sparing a node its multipliers keeps the bound valid, so on a large grid only the chosen ones pay.
    payers = np.arange(taken, nodes) if nodes * names.shape[1] < 10 * MAX_ENTRIES else chosen
    names = _clique_names(cells[payers], shapes)
    by_node, share = np.zeros((2, nodes))
    found = np.searchsorted(cliques, names)
    by_node[payers] = (np.append(multipliers, 0)[found] * (np.append(cliques, -1)[found] == names)).sum(axis=1)
    share[chosen] = solution.x[:count]
    return CliqueMultipliers(by_node, float(multipliers.sum()), share, -solution.eqlin.marginals[2:])


def _clique_names(cells: np.ndarray, shapes: list[np.ndarray]) -> np.ndarray:
    """A number for every clique that each node is in, shape (nodes, cliques)."""
    anchors = [cells[:, None] - shape + 4096 for shape in shapes]
    return np.hstack([(anchor[..., 0] << 20 | anchor[..., 1]) << 2 | kind for kind, anchor in enumerate(anchors)])
