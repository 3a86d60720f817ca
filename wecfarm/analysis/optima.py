"""The optima of a sweep's separable forms, each solved once and kept in its folder."""

import logging
import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from wecfarm.optimisers.exact import Optimum, solve_optimum
from wecfarm.optimisers.execution import repaired
from wecfarm.optimisers.optimise import bound_of
from wecfarm.problem.evaluation import ROUNDING, Evaluation, Solution
from wecfarm.problem.problem import Problem
from wecfarm.problem.separable import SeparableForm
from wecfarm.settings.searches import OptimumSearch
from wecfarm.tasks import IN_TURN, Tasks

log = logging.getLogger(__name__)
# A side case, such as the optimum at another discount rate, gets this share of the time limit.
SIDE_SHARE = 0.1


class Optima:
    """`stored` is the content of optima.json, by the digest of each form. Nothing in it is trusted unchecked."""

    def __init__(self, settings: OptimumSearch, stored: Mapping[str, Any]) -> None:
        self.settings, self.stored = settings, dict(stored)

    def solution(self, problem: Problem, incumbent: Evaluation | None = None, is_side_case: bool = False) -> Solution:
        """The optimum of the separable form, or the feasible `incumbent` if that is better, with a bound."""
        optimum = self.solve([problem], is_side_case=is_side_case)[0]
        best = problem.evaluate(problem.park.grid.points(optimum.nodes))
        if incumbent is not None and (incumbent.lcoe < best.lcoe or not best.feasible):
            best = incumbent
        best = repaired(best, 0)
        # The bound is for layouts on nodes. One between them may pass it.
        return best.bounded(bound_of(problem, optimum) if best.on_nodes else None, self.settings.tolerance)

    def start(self, problem: Problem) -> np.ndarray:
        """The optimal layout of the separable form."""
        return problem.park.grid.points(self.solve([problem])[0].nodes)

    def solve(self, problems: Iterable[Problem], tasks: Tasks = IN_TURN, is_side_case: bool = False) -> list[Optimum]:
        """The optimum of each one's separable form. Those that are not known yet are solved side by side."""
        forms = [problem.form for problem in problems]
        tolerance = self.settings.tolerance
        time_limit_s = self.settings.time_limit_s * (SIDE_SHARE if is_side_case else 1)
        known = {form.digest: self._earlier(form) for form in forms}
        due = {form.digest: form for form in forms if not self._suffices(form, known[form.digest], time_limit_s)}
        solved = tasks.map(_solve, (due, tolerance, time_limit_s), list(due), "proofs")
        optima = {digest: optimum for digest, optimum in known.items() if optimum is not None}
        for digest, optimum in zip(due, solved):
            both = optimum, optima.get(digest, optimum)
            best, lower_bound = min(both, key=lambda one: one.lcoe), max(one.lower_bound for one in both)
            optima[digest] = Optimum(best.nodes, best.lcoe, lower_bound)
            self.stored[digest] = {
                "nodes": best.nodes.tolist(),
                "lcoe": best.lcoe,
                "lower_bound": lower_bound,
                "proven": best.lcoe <= lower_bound * (1 + tolerance),
                "tolerance": tolerance,
                "time_limit_s": time_limit_s,
            }
        return [optima[form.digest] for form in forms]

    def _earlier(self, form: SeparableForm) -> Optimum | None:
        entry = self.stored.get(form.digest)
        earlier = _restored(form, entry) if entry is not None else None
        if entry is not None and earlier is None:
            log.warning("An optimum in optima.json does not hold when it is scored again, so it is solved anew.")
        return earlier

    def _suffices(self, form: SeparableForm, earlier: Optimum | None, time_limit_s: float) -> bool:
        if earlier is None:
            return False
        tolerance, entry = self.settings.tolerance, self.stored[form.digest]
        had_time = entry["time_limit_s"] >= time_limit_s and entry["tolerance"] <= tolerance
        return had_time or earlier.lcoe <= earlier.lower_bound * (1 + tolerance)


def _solve(shared: tuple[dict[str, SeparableForm], float, float], digest: str) -> Optimum:
    forms, tolerance, time_limit_s = shared
    return solve_optimum(forms[digest], tolerance, time_limit_s)


def _restored(form: SeparableForm, entry: Any) -> Optimum | None:
    """The stored optimum, if it is a feasible layout that costs what was stored, and no less than its bound."""
    park = form.park
    try:
        nodes = np.array(entry["nodes"], dtype=np.int64)
        lcoe, lower_bound, *_ = (entry[name] + 0.0 for name in ("lcoe", "lower_bound", "tolerance", "time_limit_s"))
    except (KeyError, OverflowError, TypeError, ValueError):
        return None
    if nodes.shape != (park.devices,) or nodes.min() < 0 or nodes.max() >= park.allowed.size:
        return None
    if not park.holds(park.grid.points(nodes)) or not math.isclose(form.lcoe(nodes), lcoe, rel_tol=ROUNDING):
        return None
    return Optimum(nodes, lcoe, lower_bound) if 0 < lower_bound <= lcoe else None
