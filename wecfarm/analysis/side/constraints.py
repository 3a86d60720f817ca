"""What each constraint costs: the park is optimised again without it. Further constraints are tried as well."""

import zlib
from dataclasses import asdict, dataclass, field, replace
from typing import Any

import numpy as np
import shapely

from wecfarm.analysis.comparison import compare_layouts
from wecfarm.analysis.registry import Result, Subject, register
from wecfarm.analysis.reoptimise import Candidate, Reoptimiser
from wecfarm.cables.tree import Tree
from wecfarm.cost.moorings import moored_anywhere
from wecfarm.errors import InputError
from wecfarm.geo.areas import Areas
from wecfarm.problem.evaluation import Evaluation
from wecfarm.problem.problem import Problem
from wecfarm.settings.base import hints_of
from wecfarm.settings.constraints import Constraints
from wecfarm.settings.inputs import AreaInput
from wecfarm.tasks import Infeasible

# Overlaid polygons leave slivers thinner than this.
SLIVER_M = 0.01
# Without one of these, the same layout can have cheaper cables.
_OF_CABLES = ("lease", "exclusions", "cable_exclusions", "clearances")


@dataclass(frozen=True, eq=False)
class Change:
    """The limits of a problem with one constraint lifted, or else `imposed`. `mask` is the site file's own.

    `parts` are the problem's arguments that change.
    """

    name: str
    areas: Areas
    constraints: Constraints
    mask: np.ndarray
    imposed: bool = False
    parts: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class ConstraintCost:
    """`lcoe` is that of the changed problem, and `cost_percent` what the constraint adds.

    `km2` is the area that it takes from the devices. All are None if no park was found.
    """

    imposed: bool
    lcoe: float | None = None
    cost_percent: float | None = None
    moved_m: float | None = None
    km2: float | None = None


@dataclass(frozen=True)
class ConstraintCosts(Result):
    by_name: dict[str, ConstraintCost]
    found: list[Candidate] = field(default_factory=list)

    @property
    def candidates(self) -> list[Candidate]:
        return self.found

    def summary(self) -> dict[str, Any]:
        return {"constraints": {name: asdict(cost) for name, cost in self.by_name.items()}}


@register("constraints", order=40)
def constraint_costs(subject: Subject) -> ConstraintCosts:
    search, recommended, label = subject.reoptimiser, subject.compared, "constraint"
    if compare_layouts(search.recommended, recommended).shift_m > recommended.park.closest_m:
        # An analysis has found a better park elsewhere, of which the first searches say nothing.
        search = Reoptimiser(recommended, search.seed, subject.rows, search.lane_m)
        label += f"-{zlib.crc32(recommended.layout.tobytes()):08x}"
    cases = {f"{label}-{change.name}": change for change in _changes(search.recommended)}
    costs, candidates = {}, []
    for key, found in subject.tasks.solve(_search, search, cases, "constraints").items():
        change = cases[key]
        if isinstance(found, Infeasible):
            costs[change.name] = ConstraintCost(change.imposed)
        else:
            if search.recommended is not recommended and change.name in _OF_CABLES:
                same = _changed(search.problem, change).evaluate(recommended.layout)
                if same.lcoe < found["lcoe"] and same.feasible:
                    found = found | {"lcoe": same.lcoe, "centre": same.layout.mean(axis=0).tolist()}
            costs[change.name] = _cost(change, found, recommended)
            candidates += [Candidate.from_data(found["candidate"])] if found["candidate"] else []
    return ConstraintCosts(costs, candidates)


def _cost(change: Change, found: dict[str, Any], recommended: Evaluation) -> ConstraintCost:
    """The recommended park is the best known under the constraints as they are, so none can cost less than nothing."""
    lcoe = (max if change.imposed else min)(found["lcoe"], recommended.lcoe)
    ratio = lcoe / recommended.lcoe if change.imposed else recommended.lcoe / lcoe
    has_moved = change.imposed or lcoe < recommended.lcoe
    moved_m = float(np.hypot(*(recommended.layout.mean(axis=0) - found["centre"]))) if has_moved else 0.0
    return ConstraintCost(change.imposed, lcoe, 100 * (ratio - 1), moved_m, found["km2"])


def _changes(recommended: Evaluation) -> list[Change]:
    problem, park = recommended.problem, recommended.park
    site, areas = park.site, park.areas
    no_files: dict[str, Any] = dict.fromkeys(hints_of(AreaInput))
    limits = replace(problem.constraints, **no_files)
    everywhere, mask = np.ones(site.grid.shape, bool), site.own_mask
    changes = []

    def add(name: str, **changed: Any) -> None:
        changes.append(replace(Change(name, areas, limits, mask), **changed))

    if areas.lease is not None:
        add("lease", areas=replace(areas, lease=None))
    for name, lifted in _without_each_exclusion(areas, problem.objective.is_routed).items():
        add(name, areas=lifted)
    if not mask[site.wet].all():
        add("allowed_area", mask=everywhere)
    if limits.min_depth_m > 0 or limits.max_depth_m is not None:
        add("depth_range", constraints=replace(limits, min_depth_m=0, max_depth_m=None))
    if limits.setback_m and (areas.lease is not None or areas.exclusions is not None):
        add("setback", constraints=replace(limits, setback_m=0))
    if problem.moorings is not None and problem.unmoored.any():
        add("moorings", parts={"moorings": moored_anywhere(problem.moorings)})
    tree = problem.cables
    if problem.moorings is not None and isinstance(tree, Tree) and tree.keeps_clearances and tree.built is None:
        add("clearances", parts={"cables": replace(tree, anchor_clearance_m=None)})
    design_hs_m, nodes = park.device.design_hs_m, park.nodes(recommended.placed)
    if limits.max_extreme_hs_m is not None or limits.avoid_breaking:
        add("survival", constraints=replace(limits, max_extreme_hs_m=None, avoid_breaking=False))
    elif design_hs_m is not None and site.extreme_hs is not None and site.extreme_hs.flat[nodes].max() > design_hs_m:
        add("survival", constraints=replace(limits, max_extreme_hs_m=design_hs_m), imposed=True)
    elif site.breaking is not None and site.breaking.flat[nodes].any():
        add("surf_zone", constraints=replace(limits, avoid_breaking=True), imposed=True)
    refused = shapely.multipoints(recommended.placed).buffer(park.closest_m, quad_segs=4)
    if (hub := getattr(problem.cables, "fixed_hub", None)) is not None:
        refused -= shapely.Point(hub).buffer(1)
    add("spot_refused", areas=areas.joined(Areas(exclusions=refused, no_cables=shapely.Polygon())), imposed=True)
    return changes


def _without_each_exclusion(areas: Areas, routed: bool) -> dict[str, Areas]:
    """An area's kind is what it forbids: devices and cables, or only one of them."""
    if not routed:
        return {} if areas.exclusions is None else {"exclusions": replace(areas, exclusions=None)}
    no_devices, no_cables = areas.exclusions or shapely.Polygon(), areas.cable_obstacles or shapely.Polygon()
    both, devices_only, cables_only = (
        shape.buffer(-SLIVER_M, join_style="mitre").buffer(SLIVER_M, join_style="mitre")
        for shape in (no_devices & no_cables, no_devices - no_cables, no_cables - no_devices)
    )
    kinds = {
        "exclusions": (both, Areas(areas.lease, devices_only or None, cables_only)),
        "device_exclusions": (devices_only, Areas(areas.lease, both or None, no_cables)),
        "cable_exclusions": (cables_only, Areas(areas.lease, areas.exclusions, both)),
    }
    return {name: lifted for name, (shape, lifted) in kinds.items() if not shape.is_empty}


def _search(search: Reoptimiser, change: Change) -> dict[str, Any]:
    recommended, problem, rows = search.recommended, _changed(search.problem, change), search.rows
    if change.imposed:
        best, rows = search.best(problem)
    else:
        layout, rows = search.better(problem) or (recommended.placed, rows)
        best = problem.evaluate(layout)
        best = best if best.feasible and best.lcoe < recommended.lcoe else recommended
    is_news = best.lcoe < recommended.lcoe and not np.array_equal(best.layout, recommended.layout)
    grid, changed_nodes = problem.park.grid, int((problem.park.allowed != recommended.park.allowed).sum())
    return {
        "lcoe": best.lcoe,
        "centre": best.layout.mean(axis=0).tolist(),
        "km2": changed_nodes * grid.dx * grid.dy / 1e6,
        "candidate": search.candidate(best.placed, rows) if is_news else None,
    }


def _changed(problem: Problem, change: Change) -> Problem:
    """Without solving the waves again."""
    park, areas = problem.park, replace(change.areas, setback_m=change.constraints.setback_m)
    site, problem = replace(park.site, areas=areas, allowed=change.mask), problem.with_park(park, **change.parts)
    allowed = problem.buildable(site, change.constraints, areas) & (park.energy_mwh > 0)
    allowed = allowed & park.allowed if change.imposed else allowed | park.allowed
    if not allowed.any():
        raise InputError("No node is left on which a device may stand.")
    if change.name == "allowed_area":  # The hub may then stand there too.
        park = replace(park, site=replace(park.site, allowed=None))
    return problem.with_park(replace(park, allowed=allowed, areas=areas))
