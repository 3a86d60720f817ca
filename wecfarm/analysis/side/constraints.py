"""What each constraint costs: the park is optimised again without it. Further constraints are tried as well."""

from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np
import shapely

from wecfarm.analysis.comparison import compare_layouts
from wecfarm.analysis.registry import Result, Subject, register
from wecfarm.analysis.reoptimise import Reoptimiser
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


@dataclass(frozen=True, eq=False)
class Change:
    """The limits of a problem with one constraint lifted, or else `imposed`. `mask` is the site file's own."""

    name: str
    areas: Areas
    constraints: Constraints
    mask: np.ndarray
    imposed: bool = False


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

    def summary(self) -> dict[str, Any]:
        return {"constraints": {name: asdict(cost) for name, cost in self.by_name.items()}}


@register("constraints", order=40)
def constraint_costs(subject: Subject) -> ConstraintCosts:
    cases = {f"constraint-{change.name}": change for change in _changes(subject.reoptimiser.recommended)}
    costs = {}
    for key, found in subject.tasks.solve(_cost, subject.reoptimiser, cases, "constraints").items():
        change = cases[key]
        costs[change.name] = ConstraintCost(change.imposed, **({} if isinstance(found, Infeasible) else found))
    return ConstraintCosts(costs)


def _changes(recommended: Evaluation) -> list[Change]:
    problem, park = recommended.problem, recommended.park
    site, areas = park.site, park.areas
    no_files: dict[str, Any] = dict.fromkeys(hints_of(AreaInput))
    limits = replace(problem.constraints, **no_files)
    # A site file's allowed area includes its polygons, which are lifted on their own.
    everywhere = np.ones(site.grid.shape, bool)
    mask = everywhere if site.allowed is None else site.allowed | ~site.areas.allows(*site.grid.mesh())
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
    design_hs_m, nodes = park.device.design_hs_m, park.nodes(recommended.layout)
    if limits.max_extreme_hs_m is not None or limits.avoid_breaking:
        add("survival", constraints=replace(limits, max_extreme_hs_m=None, avoid_breaking=False))
    elif design_hs_m is not None and site.extreme_hs is not None and site.extreme_hs.flat[nodes].max() > design_hs_m:
        add("survival", constraints=replace(limits, max_extreme_hs_m=design_hs_m), imposed=True)
    elif site.breaking is not None and site.breaking.flat[nodes].any():
        add("surf_zone", constraints=replace(limits, avoid_breaking=True), imposed=True)
    refused = shapely.multipoints(recommended.layout).buffer(park.closest_m, quad_segs=4)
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


def _cost(search: Reoptimiser, change: Change) -> dict[str, float]:
    recommended, problem = search.recommended, _changed(search.problem, change)
    if change.imposed:
        best = problem.evaluate(search.best(problem))
        ratio = best.lcoe / recommended.lcoe
    else:
        layout = search.better(problem)
        found = problem.evaluate(recommended.layout if layout is None else layout)
        best = found if found.lcoe < recommended.lcoe else recommended
        ratio = recommended.lcoe / best.lcoe
    grid = problem.park.grid
    changed_nodes = int((problem.park.allowed != recommended.park.allowed).sum())
    return {
        "lcoe": best.lcoe,
        "cost_percent": 100 * (ratio - 1),
        "moved_m": compare_layouts(recommended, best).shift_m,
        "km2": changed_nodes * grid.dx * grid.dy / 1e6,
    }


def _changed(problem: Problem, change: Change) -> Problem:
    """Without solving the waves again."""
    park = problem.park
    site = replace(park.site, areas=change.areas, allowed=change.mask)
    allowed = problem.buildable(site, change.constraints, change.areas) & (park.energy_mwh > 0)
    allowed = allowed & park.allowed if change.imposed else allowed | park.allowed
    if not allowed.any():
        raise InputError("No node is left on which a device may stand.")
    return problem.with_park(replace(park, allowed=allowed, areas=change.areas))
