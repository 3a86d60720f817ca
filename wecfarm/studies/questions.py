"""Put a sweep's `doubts` to the optimum of each scenario. The heavy parts run on the sweep's actors."""

from dataclasses import replace
from functools import cached_property

from wecfarm.analysis.constraints import constraint_costs
from wecfarm.analysis.doubts import Answers, in_rows
from wecfarm.analysis.lcoe_range import lcoe_range
from wecfarm.analysis.places import find_places
from wecfarm.analysis.planner import Planner
from wecfarm.analysis.sizes import compare_sizes
from wecfarm.analysis.years import Years, years_of
from wecfarm.energy.by_state import StateYields
from wecfarm.errors import InputError
from wecfarm.optimisers.lcoe_map import LcoeMap, Mapper, lcoe_map
from wecfarm.optimisers.rows import Rows, best_rows
from wecfarm.problem.evaluation import Evaluation, Solution
from wecfarm.problem.problem import Problem
from wecfarm.runner.parallel import parallel_map
from wecfarm.settings.on_site import SweepConfig
from wecfarm.studies.on_site import OnSite


class Questions:
    """Every scenario gets its years, and its rows if the park must stand in them. Only the last gets the rest.

    Where the devices' hydrodynamic interaction is solved, the rest is answered without it.
    """

    def __init__(self, setup: OnSite, config: SweepConfig) -> None:
        self.setup, self.config, self.headline = setup, config, list(setup.problems)[-1]
        # These are found at once, so that rows that do not fit are refused before the sweep starts.
        in_rows_only = config.park.pattern == "rows"
        self._required_rows = {name: self._best_rows(name) for name in setup.problems} if in_rows_only else {}
        self._maps: dict[bytes, LcoeMap] = {}

    def map_around(self, optimum: Evaluation, mapper: Mapper) -> LcoeMap:
        """Of the last scenario. One that was made ahead serves unless an execution has beaten its optimum."""
        if (layout := optimum.layout.tobytes()) not in self._maps:
            self._maps[layout] = lcoe_map(optimum.problem, optimum.layout, self.config.seed, mapper)
        return self._maps[layout]

    def years(self, park: Evaluation) -> Years | None:
        return years_of(park, self._yields, self.config.doubts.year_coverage)

    def answer(self, name: str, optimum: Solution) -> Answers:
        config, required = self.config, self._required_rows.get(name)
        asked = config.questions if name == self.headline else set()
        rows = required or (self._possible_rows(name) if "rows" in asked else None)
        beside = None if rows is None else in_rows(rows, optimum, is_recommended=required is not None)
        years = self.years(beside.park if beside and beside.is_recommended else optimum)
        answers = Answers(years, beside)
        if not asked - {"rows"}:
            return answers
        alone = without_interaction(optimum.problem)
        free = optimum if alone is optimum.problem else self.setup.optima.solution(alone)
        start = free if required is None else alone.evaluate(required.layout)
        planner = Planner(start, config.seed, required, config.park.lane_m)
        if "map" in asked:
            answers = replace(answers, places=find_places(free, self.map_around(free, parallel_map), parallel_map))
        if "constraints" in asked:
            answers = replace(answers, constraints=constraint_costs(planner, parallel_map))
        if "range" in asked:
            answers = replace(answers, range=lcoe_range(planner, self._yields, years, config.doubts, parallel_map))
        if "sizes" in asked:
            answers = replace(answers, sizes=compare_sizes(planner, config.doubts.device_counts, parallel_map))
        return answers

    @cached_property
    def _yields(self) -> StateYields:
        return StateYields(self.setup.park, self.setup.climate)

    def _best_rows(self, name: str) -> Rows:
        return best_rows(without_interaction(self.setup.problems[name]), self.config.park.lane_m, self.config.seed)

    def _possible_rows(self, name: str) -> Rows | None:
        try:
            return self._best_rows(name)
        except InputError:
            return None


def without_interaction(problem: Problem) -> Problem:
    energy = problem.energy.without_interaction()
    return problem if energy is problem.energy else problem.on(problem.park, energy=energy)
