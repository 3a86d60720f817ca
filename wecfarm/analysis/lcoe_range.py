"""How far the LCOE may be off, one doubt at a time, and what the recommended layout loses in each case."""

import math
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from wecfarm.analysis.comparison import compare_layouts
from wecfarm.analysis.planner import Planner
from wecfarm.analysis.years import Years
from wecfarm.cables.network import CableNetwork
from wecfarm.cost.shares import ShareOf
from wecfarm.cost.terms import CostTerm, SeparableCost
from wecfarm.energy.by_state import StateYields
from wecfarm.optimisers.lcoe_map import Mapper
from wecfarm.problem.evaluation import LAID_OUT, Evaluation
from wecfarm.problem.problem import Problem
from wecfarm.settings.doubts import Doubts
from wecfarm.site.park import Park

_DEVICE_LINES = ("devices", "structure", "power_take_off")


@dataclass(frozen=True, eq=False)
class _Case:
    """`energy` is a factor (y, x) on each node's yield, and the terms named in `lines` grow by the share `change`."""

    doubt: str
    change: float
    energy: np.ndarray | None = None
    lines: tuple[str, ...] = ()
    discount_rate: float | None = None


@dataclass(frozen=True)
class Outcome:
    """`change_percent` is that of the input, in points for a rate. `loss_percent` is `held_lcoe` over `best_lcoe`."""

    change_percent: float
    held_lcoe: float
    best_lcoe: float
    loss_percent: float
    moved_m: float


@dataclass(frozen=True)
class LcoeRange:
    """`doubts` has the cheaper and the dearer outcome of each, with the widest doubt first."""

    lcoe: float
    doubts: dict[str, tuple[Outcome, Outcome]]

    @property
    def ends(self) -> tuple[float, float]:
        """The 10th and 90th percentile, if the doubts are independent: their logarithms add in squares."""
        down = math.hypot(*(min(math.log(low.held_lcoe / self.lcoe), 0) for low, _ in self.doubts.values()))
        up = math.hypot(*(max(math.log(high.held_lcoe / self.lcoe), 0) for _, high in self.doubts.values()))
        return self.lcoe * math.exp(-down), self.lcoe * math.exp(up)

    @property
    def largest_loss_percent(self) -> float:
        return max((outcome.loss_percent for both in self.doubts.values() for outcome in both), default=0.0)

    def as_dict(self) -> dict[str, Any]:
        cases = {name: {"low": asdict(low), "high": asdict(high)} for name, (low, high) in self.doubts.items()}
        low_lcoe, high_lcoe = self.ends
        return {"low_lcoe": low_lcoe, "high_lcoe": high_lcoe, "largest_loss_percent": self.largest_loss_percent} | cases


def lcoe_range(planner: Planner, yields: StateYields, years: Years | None, ranges: Doubts, mapper: Mapper) -> LcoeRange:
    recommended = planner.recommended
    cases = _energy_cases(recommended, yields, years, ranges) + _money_cases(recommended, ranges)
    outcomes: dict[str, list[Outcome]] = {}
    for case, outcome in zip(cases, mapper(_outcome, planner, cases, "cases of the LCOE's range")):
        outcomes.setdefault(case.doubt, []).append(outcome)
    doubts = {
        name: (one, other) if one.held_lcoe <= other.held_lcoe else (other, one)
        for name, (one, other) in outcomes.items()
    }
    widest_first = sorted(doubts.items(), key=lambda item: item[1][0].held_lcoe - item[1][1].held_lcoe)
    return LcoeRange(recommended.lcoe, dict(widest_first))


def _energy_cases(recommended: Evaluation, yields: StateYields, years: Years | None, ranges: Doubts) -> list[_Case]:
    height_range = ranges.height_range(nested=bool(recommended.park.site.outer))
    cases = [_Case("wave_height", change, yields.under_heights(1 + change)) for change in _either_way(height_range)]
    if years is None or years.lifetime_range is None:
        return cases
    assert yields.climate is not None and yields.climate.year_weights is not None
    poor_first = yields.climate.year_weights[years.counted][np.argsort(years.year_mwh[years.counted])]
    third, nodes = max(len(poor_first) // 3, 1), recommended.park.nodes(recommended.layout)
    for change, weights in zip(_either_way(years.lifetime_range), (poor_first[:third], poor_first[-third:])):
        # Places differ as they do in the poorest or the best third of the years, and the park itself by `change`.
        factor = yields.under_weights(weights.mean(axis=0))
        factor = factor * (1 + change) / np.average(factor.flat[nodes], weights=recommended.device_mwh)
        cases.append(_Case("years", change, factor))
    return cases


def _money_cases(recommended: Evaluation, ranges: Doubts) -> list[_Case]:
    lines: dict[str, list[str]] = {}
    for term in recommended.problem.costs:
        if not isinstance(term, ShareOf) and recommended.present_costs[term.name]:
            lines.setdefault(_group(term), []).append(term.name)
    cases = [
        _Case(group, change, lines=tuple(names))
        for group, names in lines.items()
        for change in _either_way(getattr(ranges, f"{group}_range"))
    ]
    now = recommended.finance.discount_rate
    rates = [min(max(now + change, 0.0), 1.0) for change in _either_way(ranges.discount_rate_range)]
    return cases + [_Case("discount_rate", rate - now, discount_rate=rate) for rate in rates]


def _either_way(change: float) -> tuple[float, ...]:
    return (-change, change) if change > 0 else ()


def _group(term: CostTerm) -> str:
    if term.yearly:
        return "operation_cost"
    if term.name == "mooring":
        return "mooring_cost"
    if term.name in LAID_OUT:
        return "cable_cost"
    return "device_cost" if term.name in _DEVICE_LINES else "other_cost"


def _outcome(planner: Planner, case: _Case) -> Outcome:
    recommended, base = planner.recommended, planner.problem
    problem = _changed(base, case)

    def scored(layout: np.ndarray, network: CableNetwork) -> Evaluation:
        device_mwh = base.energy.energies(base.park, layout)[0]
        if case.energy is not None:
            device_mwh = device_mwh * case.energy.flat[base.park.nodes(layout)]
        return problem.costed(problem.park, layout, device_mwh, float(device_mwh.sum()), network)

    held = best = scored(recommended.layout, recommended.network)
    if (layout := planner.better(problem)) is not None:
        best = min(held, scored(layout, base.cables.route(problem.park, layout)), key=lambda park: park.lcoe)
    loss_percent = 100 * (held.lcoe / best.lcoe - 1)
    return Outcome(100 * case.change, held.lcoe, best.lcoe, loss_percent, compare_layouts(held, best).shift_m)


def _changed(problem: Problem, case: _Case) -> Problem:
    park = problem.park
    if case.energy is not None:
        return problem.on(replace(park, energy_mwh=park.energy_mwh * case.energy))
    if case.discount_rate is not None:
        finance = replace(problem.finance, discount_rate=case.discount_rate, fixed_charge_rate=None)
        return problem.on(park, finance=finance)

    def changed(term: CostTerm) -> CostTerm:
        if isinstance(term, ShareOf):
            return replace(term, terms=tuple(map(changed, term.terms)))
        return _Scaled(term, 1 + case.change) if term.name in case.lines else term

    return problem.on(park, costs=tuple(map(changed, problem.costs)))


class _Scaled(CostTerm):
    def __init__(self, term: CostTerm, factor: float) -> None:
        self.name, self.yearly, self.term, self.factor = term.name, term.yearly, term, factor

    def separable(self, park: Park) -> SeparableCost:
        parts = self.term.separable(park)
        rates = "fixed_eur", "node_factor", "hub_eur", "array_eur_per_m", "export_eur_per_m"
        return replace(parts, **{name: self.factor * getattr(parts, name) for name in rates})

    def cost(self, park: Park, layout: np.ndarray, network: CableNetwork) -> float:
        return self.factor * self.term.cost(park, layout, network)
