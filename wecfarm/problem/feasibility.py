"""The one definition of a feasible layout: all the rules that it breaks, each with its device."""

from typing import TYPE_CHECKING

import numpy as np

from wecfarm.energy.hydro.shape import draft_m
from wecfarm.geo.areas import Areas
from wecfarm.site.allowed import node_rules
from wecfarm.site.violations import Violation

if TYPE_CHECKING:
    from wecfarm.problem.evaluation import Evaluation

MOST_PAIRS = 100


def violations_of(evaluation: "Evaluation") -> list[Violation]:
    problem, park, layout = evaluation.problem, evaluation.park, evaluation.layout
    found = _misplaced(evaluation)
    for one, other in park.too_close(layout)[:MOST_PAIRS].tolist():
        apart_m = np.hypot(*(layout[one] - layout[other]))
        fault = f"are {apart_m:,.1f} m apart, less than {park.spacing_m:g} m (constraints.spacing_diameters)"
        text = f"devices {one + 1} and {other + 1} {fault if apart_m < park.spacing_m else 'share a node of the grid'}"
        found.append(Violation("spacing", (one, other), layout[[one, other]].mean(axis=0), text))
    if problem.moorings is not None and evaluation.anchors is not None:
        found += problem.moorings.violations(park, layout, evaluation.anchors)
    return found + problem.cables.violations(park, evaluation.network)


def _misplaced(evaluation: "Evaluation") -> list[Violation]:
    """A device has the depth and the waves of its node. Polygons and moorings are judged where it really stands."""
    problem, park, layout = evaluation.problem, evaluation.park, evaluation.layout
    site, areas, points = park.site, park.areas, park.snapped(layout)
    broken = {
        ("lease", "outside the lease"): ~Areas(areas.lease).allows(*points.T),
        ("exclusion", "in an exclusion"): ~Areas(None, areas.exclusions).allows(*points.T),
    }
    if problem.moorings is None:
        words = f"within {areas.setback_m:g} m of the lease's edge or an exclusion (constraints.setback_m)"
        broken["setback", words] = areas.in_setback(points)
    nodes = park.nodes(layout)
    if (off := ~park.allowed.flat[nodes]).any():
        for rule in node_rules(site, problem.constraints, draft_m(problem.device)):
            broken[rule.name, rule.breach] = off & ~rule.passed.flat[nodes]
        if (reachable := problem.cables.reachable(site, areas)) is not None:
            broken["no_cable", "cut off from every landing"] = off & ~reachable.flat[nodes]
        named = np.any(list(broken.values()), axis=0)
        has_room = areas.allows(*park.grid.points(nodes).T) & problem.with_room(site, areas).flat[nodes]
        broken["no_energy", "on a node where the energy model lets no device work"] = off & ~named & has_room
    depths_m = site.depth.flat[nodes]
    return [
        Violation(rule, (index,), layout[index], f"device {index + 1}, in {depths_m[index]:.1f} m of water, is {words}")
        for index in np.flatnonzero(np.any(list(broken.values()), axis=0)).tolist()
        for (rule, words), devices in broken.items()
        if devices[index]
    ]
