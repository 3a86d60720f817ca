"""Run a sweep's side analyses on the optimum of each scenario. Their cases are stored tasks on the sweep's actors."""

from functools import cached_property

from wecfarm.analysis.registry import ByAnalysis, Subject, run_analyses
from wecfarm.analysis.side.rows import scored_rows
from wecfarm.energy.by_state import StateYields
from wecfarm.optimisers.rows import best_rows
from wecfarm.problem.evaluation import Evaluation, Solution
from wecfarm.runner.task_store import StoredTasks
from wecfarm.settings.on_site import SweepConfig
from wecfarm.studies.on_site import OnSite


class SideAnalyses:
    def __init__(self, setup: OnSite, config: SweepConfig) -> None:
        self.setup, self.config = setup, config
        self._tasks: dict[bytes, StoredTasks] = {}
        self._required_rows = {}
        if config.park.pattern == "rows":  # Rows that do not fit are refused before the sweep starts.
            for name, problem in setup.problems.items():
                self._required_rows[name] = best_rows(problem.without_interaction(), config.park.lane_m, config.seed)

    @cached_property
    def yields(self) -> StateYields:
        return StateYields(self.setup.park, self.setup.climate)

    def run(self, name: str, optimum: Solution) -> tuple[Solution, ByAnalysis]:
        """The scenario's recommended park, and the results."""
        subject = self.subject(name, optimum)
        return subject.recommended, run_analyses(subject, is_last_scenario=name == self.setup.last_scenario)

    def subject(self, name: str, optimum: Solution) -> Subject:
        rows = self._required_rows.get(name)
        recommended = optimum if rows is None else scored_rows(rows, optimum)
        tasks = self.tasks_around(name, optimum)
        return Subject(self.config, optimum, recommended, rows, self.yields, self.setup.optima, tasks)

    def tasks_around(self, name: str, optimum: Evaluation) -> StoredTasks:
        """More executions, or a longer proof, may find another optimum. The stored cases are then out of date."""
        basis = f"{name} {self.config.optimum}".encode() + optimum.layout.tobytes()
        if basis not in self._tasks:
            self._tasks[basis] = StoredTasks(self.setup.folder, basis)
        return self._tasks[basis]
