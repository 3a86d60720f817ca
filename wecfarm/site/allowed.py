"""The nodes of a site on which a device may stand."""

from typing import NamedTuple

import numpy as np

from wecfarm.errors import InputError
from wecfarm.geo.areas import Areas
from wecfarm.settings.constraints import Constraints
from wecfarm.site.model import Site


class Rule(NamedTuple):
    """`passed` (y, x) are the nodes that keep it. `refusal` names it if none is left, and `breach` follows "is"."""

    name: str
    passed: np.ndarray
    refusal: str
    breach: str


def allowed_nodes(site: Site, constraints: Constraints, areas: Areas, draft_m: float = 0.0) -> np.ndarray:
    """The nodes that pass every constraint. If there are none, the error names the one that left none.

    `draft_m` is how far the hull reaches below the surface.
    """
    tests = [(rule.refusal, rule.passed) for rule in node_rules(site, constraints, draft_m)]
    tests.insert(5, ("constraints.lease or constraints.exclusions", areas.allows(*site.grid.mesh())))
    allowed = np.ones(site.grid.shape, bool)
    for refusal, passed in tests:
        allowed &= passed
        if not allowed.any():
            raise InputError(f"{refusal}: no feasible node is left for a device. Loosen that, or use another site.")
    return allowed


def node_rules(site: Site, constraints: Constraints, draft_m: float) -> list[Rule]:
    """All but those of the lease and the exclusions."""
    edge, shallowest, deepest = constraints.edge_nodes, constraints.min_depth_m, constraints.max_depth_m or np.inf
    inner = np.zeros(site.grid.shape, dtype=bool)
    inner[edge : max(inner.shape[0] - edge, 0), edge : max(inner.shape[1] - edge, 0)] = True
    depths = f"the site is at most {np.nanmax(site.depth, initial=0):.1f} m deep"
    at_edge, least = f"constraints.edge_nodes={edge}", f"constraints.min_depth_m={shallowest:g}"
    most, has_waves = f"constraints.max_depth_m={deepest:g}", site.wet & (site.power > 0)
    rules = [
        Rule("no_waves", has_waves, "site.path: the site has no sea with wave power", "where no waves reach"),
        Rule("grid", inner, at_edge, f"on the edge of the grid ({at_edge})"),
        Rule("min_depth", site.depth >= shallowest, f"{least}: {depths}", f"shallower than {least}"),
        Rule("max_depth", site.depth <= deepest, f"{most}, with min_depth_m={shallowest:g}", f"deeper than {most}"),
        Rule(
            "allowed_area", site.own_mask, "site.path: the site file's allowed area", "outside the site's allowed area"
        ),
    ]
    if draft_m > 0:
        needed_m = draft_m + constraints.clearance_m
        refusal = (
            f"device.draft_m, device.height_m or device.mesh: a hull that reaches {draft_m:g} m down needs "
            f"{needed_m:g} m of water with constraints.clearance_m={constraints.clearance_m:g}, "
            f"and clears the seabed on no allowed node ({depths})"
        )
        breach = f"too shallow for its hull, which needs {needed_m:g} m (constraints.clearance_m)"
        rules.append(Rule("keel_clearance", site.depth >= needed_m, refusal, breach))
    return rules + _storm_rules(site, constraints)


def wave_warnings(site: Site, nodes: np.ndarray) -> list[str]:
    """What a user should know of the waves at devices on these nodes, and what the build log warned of."""
    warnings = [f"When the site was built: {warning}" for warning in site.warnings]
    if site.breaking is not None and (breaking := site.breaking.flat[nodes]).any():
        warnings.insert(0, _surf_warning(site, np.asarray(nodes)[breaking]))
    return warnings


def survival_warnings(site: Site, nodes: np.ndarray, design_hs_m: float | None) -> list[str]:
    if design_hs_m is None:
        return []
    if site.extreme_hs is None:
        return [f"The site has no extreme waves, so nothing says that they stay within the device's {design_hs_m:g} m."]
    hs_m = site.extreme_hs.flat[nodes]
    if hs_m.max() <= design_hs_m:
        return []
    return [
        f"{(hs_m > design_hs_m).sum()} of the devices meet a 50-year Hs of up to {hs_m.max():.1f} m, but the device "
        f"was designed for {design_hs_m:g} m. It would need a stronger hull, whose cost is not counted. "
        f"constraints.max_extreme_hs_m={design_hs_m:g} keeps devices out of such waves."
    ]


def _surf_warning(site: Site, nodes: np.ndarray) -> str:
    warning = f"{len(nodes)} of the devices stand where storm waves break"
    unbroken = site.physics is not None and not site.physics.breaking
    if unbroken and site.extreme_hs is None:
        return f"{warning}, so their power is overstated. Raise constraints.min_depth_m, or build the site from SWAN."
    warning += f", in as little as {site.depth.flat[nodes].min():.0f} m of water"
    if site.extreme_hs is not None:
        warning += f" and with a 50-year Hs of up to {site.extreme_hs.flat[nodes].max():.1f} m"
    warning += ". Few devices or moorings survive in the surf zone"
    if unbroken:
        warning += ", and the power there is overstated"
    return f"{warning}. constraints.avoid_breaking=true keeps them out of it."


def _storm_rules(site: Site, constraints: Constraints) -> list[Rule]:
    rules = []
    if (limit_m := constraints.max_extreme_hs_m) is not None:
        if site.extreme_hs is None:
            raise InputError(
                f"constraints.max_extreme_hs_m={limit_m:g}: the site has no extreme_hs. Build it with `wecfarm site`, "
                "from a dated wave record or with waves.extreme_hs_m; or set this key to null."
            )
        highest_m = np.nanmax(site.extreme_hs, initial=0)
        limit = f"constraints.max_extreme_hs_m={limit_m:g}"
        refusal = f"{limit}: the 50-year Hs is higher, up to {highest_m:.1f} m"
        rules.append(Rule("extreme_hs", site.extreme_hs <= limit_m, refusal, f"in a 50-year Hs above {limit}"))
    if constraints.avoid_breaking:
        if site.breaking is None:
            raise InputError(
                "constraints.avoid_breaking=true: the site does not say where storms break. Build it with "
                "`wecfarm site`, or set this key to false."
            )
        refusal = "constraints.avoid_breaking=true: storms break on all the other nodes"
        rules.append(Rule("breaking", ~site.breaking, refusal, "where storm waves break (constraints.avoid_breaking)"))
    return rules
