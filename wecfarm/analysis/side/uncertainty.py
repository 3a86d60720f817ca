"""The uncertainty of the LCOE, one input at a time, and what the recommended layout loses in each case."""

import math
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from wecfarm.analysis.comparison import compare_layouts
from wecfarm.analysis.registry import Result, Subject, register
from wecfarm.analysis.reoptimise import Reoptimiser
from wecfarm.analysis.side.years import recommended_years
from wecfarm.cables.network import CableNetwork
from wecfarm.cost.markups import Markup
from wecfarm.cost.terms import Category, CostTerm, SeparableCost, category_of, is_marked_up
from wecfarm.errors import InputError
from wecfarm.problem.evaluation import Evaluation
from wecfarm.problem.problem import Problem
from wecfarm.site.park import Park
from wecfarm.tasks import Infeasible


@dataclass(frozen=True, eq=False)
class _Case:
    """`energy` is a factor (y, x) on each node's yield, and the costs of `category` grow by the share `change`."""

    input: str
    change: float
    energy: np.ndarray | None = None
    category: Category | None = None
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
class LcoeRange(Result):
    """`by_input` has the low and the high outcome of each input, with the widest range first."""

    lcoe: float
    by_input: dict[str, tuple[Outcome, Outcome]]

    @property
    def ends(self) -> tuple[float, float]:
        """The 10th and 90th percentile, if the inputs are independent: their logarithms add in squares."""
        falls = [min(math.log(low.held_lcoe / self.lcoe), 0) for low, _ in self.by_input.values()]
        rises = [max(math.log(high.held_lcoe / self.lcoe), 0) for _, high in self.by_input.values()]
        return self.lcoe * math.exp(-math.hypot(*falls)), self.lcoe * math.exp(math.hypot(*rises))

    @property
    def largest_loss_percent(self) -> float:
        return max((outcome.loss_percent for both in self.by_input.values() for outcome in both), default=0.0)

    def summary(self) -> dict[str, Any]:
        low_lcoe, high_lcoe = self.ends
        entry: dict[str, Any] = {"low_lcoe": low_lcoe, "high_lcoe": high_lcoe}
        entry["largest_loss_percent"] = self.largest_loss_percent
        for name, (low, high) in self.by_input.items():
            entry[name] = {"low": asdict(low), "high": asdict(high)}
        return {"lcoe_range": entry}

    def terminal_lines(self) -> list[str]:
        low, high = self.ends
        return [f"With the uncertainty of waves and costs, the LCOE has an 80% interval of {low:.0f} to {high:.0f}"]


@register("range", order=10)
def lcoe_range(subject: Subject) -> LcoeRange:
    search = subject.reoptimiser
    cases = _wave_height_cases(subject) + _year_cases(subject) + _money_cases(subject)
    by_key = {f"range-{case.input}{case.change:+.12g}": case for case in cases}
    found = subject.tasks.solve(_outcome, search, by_key, "cases of the LCOE's range")
    outcomes: dict[str, list[Outcome]] = {}
    for key, case in by_key.items():
        if isinstance(found[key], Infeasible):
            raise InputError(f"uncertainty: with {case.input} changed by {case.change:+.0%}: {found[key].reason}")
        outcomes.setdefault(case.input, []).append(Outcome(**found[key]))
    by_input = {}
    for name, both in outcomes.items():
        both.sort(key=lambda outcome: outcome.held_lcoe)
        by_input[name] = both[0], both[-1]
    widest_first = sorted(by_input, key=lambda name: by_input[name][0].held_lcoe - by_input[name][1].held_lcoe)
    return LcoeRange(search.recommended.lcoe, {name: by_input[name] for name in widest_first})


def _wave_height_cases(subject: Subject) -> list[_Case]:
    height_range = subject.config.uncertainty.height_range(nested=bool(subject.optimum.park.site.outer))
    return [
        _Case("wave_height", change, subject.yields.under_heights(1 + change)) for change in _either_way(height_range)
    ]


def _year_cases(subject: Subject) -> list[_Case]:
    years, yields, recommended = recommended_years(subject), subject.yields, subject.reoptimiser.recommended
    if years is None or years.lifetime_range is None:
        return []
    assert yields.climate is not None and yields.climate.year_weights is not None
    poor_first = yields.climate.year_weights[years.counted][np.argsort(years.year_mwh[years.counted])]
    third = max(len(poor_first) // 3, 1)
    nodes = recommended.park.nodes(recommended.layout)
    cases = []
    for change, weights in zip(_either_way(years.lifetime_range), (poor_first[:third], poor_first[-third:])):
        # Places differ as they do in the poorest or the best third of the years, and the park itself by `change`.
        factor = yields.under_weights(weights.mean(axis=0))
        factor = factor * (1 + change) / np.average(factor.flat[nodes], weights=recommended.device_mwh)
        cases.append(_Case("years", change, factor))
    return cases


def _money_cases(subject: Subject) -> list[_Case]:
    recommended, ranges = subject.reoptimiser.recommended, subject.config.uncertainty
    charged = [_varied_with(term) for term in recommended.problem.costs if recommended.present_costs[term.name]]
    cases = []
    for category in dict.fromkeys(charged):
        if category is not None:
            name = f"{category}_cost"
            cases += [_Case(name, change, category=category) for change in _either_way(getattr(ranges, name))]
    now = recommended.finance.discount_rate
    for change in _either_way(ranges.discount_rate):
        rate = min(max(now + change, 0.0), 1.0)
        cases.append(_Case("discount_rate", rate - now, discount_rate=rate))
    return cases


def _varied_with(term: CostTerm) -> Category | None:
    """A markup follows the costs that it is a share of."""
    return None if isinstance(term, Markup) else category_of(term)


def _either_way(change: float) -> tuple[float, ...]:
    return (-change, change) if change > 0 else ()


def _outcome(search: Reoptimiser, case: _Case) -> dict[str, float]:
    recommended, base = search.recommended, search.problem
    problem = _changed(base, case)

    def scored(layout: np.ndarray, network: CableNetwork) -> Evaluation:
        device_mwh = base.energy.energies(base.park, layout)[0]
        if case.energy is not None:
            device_mwh = device_mwh * case.energy.flat[base.park.nodes(layout)]
        return problem.costed(problem.park, layout, device_mwh, float(device_mwh.sum()), network)

    unchanged = best = scored(recommended.layout, recommended.network)
    layout = search.better(problem)
    if layout is not None:
        found = scored(layout, base.cables.route(problem.park, layout))
        best = found if found.lcoe < unchanged.lcoe else unchanged
    loss_percent = 100 * (unchanged.lcoe / best.lcoe - 1)
    moved_m = compare_layouts(unchanged, best).shift_m
    return asdict(Outcome(100 * case.change, unchanged.lcoe, best.lcoe, loss_percent, moved_m))


def _changed(problem: Problem, case: _Case) -> Problem:
    park = problem.park
    if case.energy is not None:
        return problem.with_park(replace(park, energy_mwh=park.energy_mwh * case.energy))
    problem = problem.with_park(park, cables=problem.cables.with_fixed_choices(park))
    if case.discount_rate is not None:
        finance = replace(problem.finance, discount_rate=case.discount_rate, fixed_charge_rate=None)
        return problem.replace(finance=finance)
    factor = 1 + case.change
    costs = [_Scaled(term, factor) if _varied_with(term) == case.category else term for term in problem.costs]
    return problem.replace(costs=costs)


class _Scaled(CostTerm):
    def __init__(self, term: CostTerm, factor: float) -> None:
        self.term, self.factor = term, factor
        self.name, self.yearly = term.name, term.yearly
        self.category, self.contingency = category_of(term), is_marked_up(term)

    def separable(self, park: Park) -> SeparableCost:
        parts = self.term.separable(park)
        rates = "fixed_eur", "node_factor", "hub_eur", "array_eur_per_m", "export_eur_per_m"
        return replace(parts, **{name: self.factor * getattr(parts, name) for name in rates})

    def cost(self, park: Park, layout: np.ndarray, network: CableNetwork) -> float:
        return self.factor * self.term.cost(park, layout, network)
