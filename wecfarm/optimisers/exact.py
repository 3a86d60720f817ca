"""The global optimum of a park whose energy is a sum over nodes, by branch and bound.

A layout beats the trial LCOE t exactly if its cost - t * energy is negative. A branch is a box of centroids
with the nodes that may, and those that must, hold a device. It is closed when bound.py shows that none of
its layouts is negative; otherwise its box is halved or, where that would gain little, one node is decided.
"""

import heapq
import itertools
import time
from dataclasses import dataclass, replace

import numpy as np

from wecfarm.optimisers._kernels.bound import Relaxation, best_multiplier, still_useful, tangents
from wecfarm.optimisers.annealing import Annealing
from wecfarm.optimisers.cliques import clique_multipliers, clique_shapes
from wecfarm.optimisers.discs import Discs
from wecfarm.optimisers.memetic import MemeticGA
from wecfarm.optimisers.packing_bound import packing_bound
from wecfarm.problem.objective import Objective
from wecfarm.problem.packed import nodes_of
from wecfarm.problem.separable import SeparableForm

MAX_OPEN_BRANCHES = 200_000
# A box is halved while its size could account for this share of what the bound lacks.
SPLIT = 0.5
# Where the devices' discs cover more nodes than this, the branches' own linear programs are too slow to help.
CROWDED_NODES = 150


@dataclass(frozen=True, eq=False)
class Optimum:
    """No feasible layout has an LCOE below `lower_bound`."""

    nodes: np.ndarray
    lcoe: float
    lower_bound: float


@dataclass(frozen=True, eq=False)
class _Branch:
    """`low` and `high` bound the sums of the devices' columns and rows: centroids lie on that lattice."""

    low: np.ndarray
    high: np.ndarray
    candidates: np.ndarray
    taken: int  # the first so many candidates hold a device
    multiplier: np.ndarray
    lower_bound: float


def solve_optimum(form: SeparableForm, tolerance: float, time_limit_s: float) -> Optimum:
    """The memetic algorithm gives the first incumbent."""
    # Where any two nodes are far enough apart, the branches soon find a small park's best layout themselves.
    is_easy = form.is_exact and form.park.conflict_m2 <= min(form.packed.dx, form.packed.dy) ** 2
    ga = MemeticGA(generations=min(10 * form.park.devices if is_easy else 1000, 100_000 // form.park.devices))
    first = nodes_of(ga.on_separable(form, 0).last, form.packed, form.park)
    deadline = time.monotonic() + time_limit_s  # The clock starts here, so that compiling that search does not count.
    search = _Search(form, tolerance, deadline)
    search.offer(form.park.packing)
    search.offer(first)
    for seed in range(1, 4 if search.shapes else 1):
        if time.monotonic() < deadline:
            search.offer(nodes_of(ga.on_separable(form, seed).last, form.packed, form.park))
    root, serial = search.root(), itertools.count(1)
    bound_alone = not form.is_exact and search.cable_per_m == 0
    disc = len(Discs(form.park, 1).shape)
    crowded = disc > 1 and disc * form.park.devices > CROWDED_NODES
    if crowded and not bound_alone and time.monotonic() < deadline:
        annealed = Annealing(temperatures=300).search(Objective.of_form(form), 0)
        search.offer(nodes_of(annealed.last, form.packed, form.park))
    if crowded or bound_alone:
        lower_bound = min(max(root.lower_bound, packing_bound(form, search.best, deadline)), search.target)
        if bound_alone:  # Closing the gap to a form that is itself a bound would gain little.
            return Optimum(np.sort(search.best), search.lcoe, lower_bound)
        root = replace(root, lower_bound=lower_bound)
    queue = [(root.lower_bound, 0, root)]
    while queue and queue[0][0] < search.target and time.monotonic() < deadline and len(queue) < MAX_OPEN_BRANCHES:
        for child in search.divide(heapq.heappop(queue)[2]):
            heapq.heappush(queue, (child.lower_bound, next(serial), child))
    lower_bound = min(search.target, queue[0][0]) if queue else search.target
    return Optimum(np.sort(search.best), search.lcoe, float(lower_bound))


class _Search:
    def __init__(self, form: SeparableForm, tolerance: float, deadline: float) -> None:
        self.form = form
        self.packed = packed = form.packed
        self.tolerance = tolerance
        self.deadline = deadline
        self.devices, self.prices = form.park.devices, form.prices
        # In a shuffled list, the smallest terms are found with few insertions.
        places = np.random.default_rng(0).permutation(packed.places).astype(np.int64)
        self.nodes = nodes_of(places, packed, form.park)
        self.cells = np.column_stack([places & 0xFFFF, places >> 16])
        self.step = np.array([packed.dx, packed.dy])
        self.points = self.cells * self.step
        self.energy = form.park.energy_mwh.flat[self.nodes]
        node_cost = self.prices.node_factor * form.node_eur.flat[self.nodes]
        self.table = np.column_stack([self.points, node_cost, self.energy])
        self.cable_per_m = self.prices.array_per_m + self.prices.export_per_m / self.devices
        self.least_cost = self.prices.fixed + self.devices * node_cost.min()
        self.shapes = clique_shapes(packed)
        self.best, self.lcoe = np.empty(0, np.int64), np.inf

    @property
    def target(self) -> float:
        """The trial LCOE: within the tolerance of the best layout, with room for rounding."""
        return self.lcoe / (1 + 0.9 * self.tolerance)

    def offer(self, nodes: np.ndarray) -> None:
        if len(nodes) == self.devices and (lcoe := self.form.lcoe(np.sort(nodes))) < self.lcoe:
            self.best, self.lcoe = nodes, lcoe

    def root(self) -> _Branch:
        # Without cables the centroid does not matter: one point stands for all.
        high = self.devices * self.cells.max(axis=0) if self.cable_per_m > 0 else np.zeros(2, int)
        most_energy = np.sort(self.energy)[-self.devices :].sum()
        everything = np.arange(len(self.nodes), dtype=np.int32)
        return _Branch(0 * high, high, everything, 0, np.zeros(2), self.least_cost / most_energy)

    def divide(self, branch: _Branch) -> list[_Branch]:
        """The parts of the branch that may still hold a layout below the target."""
        if self.devices in (branch.taken, len(branch.candidates)):
            self.offer(self.form.park.pack(self.nodes[branch.candidates]))
            return []
        half_m = (branch.high - branch.low) * self.step / self.devices / 2
        branch, relaxation, deficit = self._tighten(branch, self._relax(branch, half_m))
        if deficit <= 0:
            return []
        share = np.zeros(len(branch.candidates))
        if self.shapes and half_m.max() < 2 * np.sqrt(self.packed.conflict_m2 * self.devices):
            steepest = 4 * (self.cable_per_m + np.abs(branch.multiplier).max())
            cells, seconds = self.cells[branch.candidates], self.deadline - time.monotonic()
            if multipliers := clique_multipliers(relaxation, cells, self.shapes, branch.multiplier, steepest, seconds):
                relaxation = relaxation._replace(
                    value=relaxation.value + multipliers.by_node, constant=relaxation.constant - multipliers.total
                )
                before = branch.candidates
                branch, relaxation, remaining = self._tighten(
                    replace(branch, multiplier=multipliers.multiplier), relaxation
                )
                deficit = min(deficit, remaining)
                share = multipliers.share[np.isin(before, branch.candidates)]
                if deficit <= 0:
                    return []
        terms = relaxation.value + branch.multiplier @ relaxation.offset
        terms[: branch.taken], share[: branch.taken] = -np.inf, 1
        few = np.argpartition(terms, min(30 * self.devices, len(terms)) - 1)[: 30 * self.devices]
        order = few[np.lexsort((terms[few], -share[few]))]
        self.offer(self.form.park.pack(self.nodes[branch.candidates[order]]))
        if self.devices * self.cable_per_m * half_m.max() > SPLIT * deficit:
            return self._halves(branch, int(half_m.argmax()))
        undecided = np.minimum(share, 1 - share)
        return self._decided(branch, int(undecided.argmax() if undecided.max() > 1e-6 else order[self.devices - 1]))

    def _relax(self, branch: _Branch, half_m: np.ndarray) -> Relaxation:
        centre = (branch.low + branch.high) * self.step / self.devices / 2
        corners = np.array(list(itertools.product(*(sorted({-half, half}) for half in half_m))))
        to_shore, count = self.prices.landings - centre, len(branch.candidates)
        shore_length = np.hypot(*to_shore.T)
        export_m = (shore_length - corners @ (to_shore / np.maximum(shore_length, 1e-9)[:, None]).T).min(axis=1)
        relaxation = Relaxation(
            value=np.empty(count),
            offset=np.empty((2, count)),
            slope=np.empty((2, count)),
            corners=corners,
            constant=self.prices.fixed + self.prices.export_per_m * export_m,
            taken=branch.taken,
            wanted=self.devices - branch.taken,
        )
        tangents(self.table, branch.candidates, self.target, centre, self.prices.array_per_m, relaxation)
        return relaxation

    def _tighten(self, branch: _Branch, relaxation: Relaxation) -> tuple[_Branch, Relaxation, float]:
        """Raise the branch's bound and drop its useless nodes. Also returns how far the bound is below zero."""
        radius = 2 * self.cable_per_m + np.hypot(*branch.multiplier)
        bound, multiplier = best_multiplier(relaxation, branch.multiplier, radius)
        if bound >= 0:
            return branch, relaxation, 0.0
        useful = np.flatnonzero(still_useful(relaxation, multiplier))
        # cost - t * energy >= bound and cost >= least_cost together limit cost / energy from below.
        lower_bound = max(branch.lower_bound, self.target * self.least_cost / (self.least_cost - bound))
        kept = relaxation._replace(
            value=relaxation.value[useful],
            offset=relaxation.offset.take(useful, 1),
            slope=relaxation.slope.take(useful, 1),
        )
        return (
            replace(branch, candidates=branch.candidates[useful], multiplier=multiplier, lower_bound=lower_bound),
            kept,
            -bound,
        )

    def _halves(self, branch: _Branch, axis: int) -> list[_Branch]:
        high, low = branch.high.copy(), branch.low.copy()
        high[axis] = (branch.low[axis] + branch.high[axis]) // 2
        low[axis] = high[axis] + 1
        return [replace(branch, high=high), replace(branch, low=low)]

    def _decided(self, branch: _Branch, index: int) -> list[_Branch]:
        """The branch with a device on one more node, and the branch with none there."""
        node = branch.candidates[index]
        taken = branch.candidates[: branch.taken]
        free = branch.candidates[branch.taken :]
        apart = np.square(self.points[free] - self.points[node]).sum(axis=1) >= self.packed.conflict_m2
        children = (
            replace(branch, candidates=np.concatenate([taken, [node], free[apart]]), taken=branch.taken + 1),
            replace(branch, candidates=np.delete(branch.candidates, index)),
        )
        return [child for child in children if len(child.candidates) >= self.devices]
