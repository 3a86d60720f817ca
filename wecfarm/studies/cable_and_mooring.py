"""The default study: the layout of the lowest LCOE on a site, with cables and moorings counted."""

import logging
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from wecfarm.analysis.doubts import Answers
from wecfarm.analysis.findings import Findings
from wecfarm.analysis.scenarios import Scenarios, analyse, steps
from wecfarm.analysis.sensitivity import Variations, sensitivity, variations
from wecfarm.analysis.years import NO_P90
from wecfarm.energy.hydro.pairs import PairwiseQ
from wecfarm.files import write_json
from wecfarm.optimisers.annealing import Annealing, suits_annealing
from wecfarm.optimisers.base import Optimiser
from wecfarm.optimisers.binary import BinaryGA
from wecfarm.optimisers.lcoe_map import in_turn
from wecfarm.optimisers.memetic import MemeticGA
from wecfarm.problem.evaluation import Evaluation, Solution
from wecfarm.problem.problem import Problem
from wecfarm.report.gis import write_layouts
from wecfarm.report.lcoe_files import write_lcoe_map
from wecfarm.runner.parallel import parallel_map
from wecfarm.runner.plan import Combination, check_size, parameter_grid
from wecfarm.runner.results import Results
from wecfarm.settings.costs import AnyCosts
from wecfarm.settings.on_site import Scenario, SweepConfig
from wecfarm.settings.searches import Ga
from wecfarm.studies.base import Study
from wecfarm.studies.layout_search import LayoutSearch
from wecfarm.studies.on_site import OnSite
from wecfarm.studies.own_parts import OwnParts
from wecfarm.studies.pairwise import site_pairwise_q
from wecfarm.studies.questions import Questions, without_interaction

if TYPE_CHECKING:
    from wecfarm.report.page import Section

log = logging.getLogger(__name__)


class CableAndMooring(Study[Scenarios]):
    config: SweepConfig
    reports_sensitivity = True

    def __init__(self, config: SweepConfig, folder: Path | None = None, own: OwnParts | None = None) -> None:
        own_optimiser = own.optimiser if own else None
        grid = 1 if own_optimiser else len(config.ga.mutation_rates) * len(config.ga.selection_rates)
        check_size(len(config.scenarios) * grid, config.executions, config.park.devices, config.ga.generations)
        self.setup = setup = OnSite(config, folder, own)
        setup.check()
        if own_optimiser is None:
            config = _with_suited_search(config, list(setup.problems.values()))
        self.config, self.executions, ga = replace(config, waves=setup.config.waves), config.executions, config.ga
        self.site, self.headline = setup.about, list(setup.problems)[-1]
        if own_optimiser is None:
            self.name = f"{ga.algorithm} {ga.mutation_unit} {ga.population}"
            rates = parameter_grid(setup.problems, ga.mutation_rates, ga.selection_rates)
            self.optimisers = {combination: _genetic_algorithm(ga, *combination.rates) for combination in rates}
        else:
            self.name = type(own_optimiser).__name__
            self.optimisers = {Combination(name): own_optimiser for name in setup.problems}
        self.combinations = list(self.optimisers)
        for combination, optimiser in self.optimisers.items():
            optimiser.check(setup.problems[combination.scenario])
        self.questions = Questions(setup, self.config)

    def inputs(self) -> dict[str, list[Any]]:
        return self.setup.inputs()

    def store_inputs(self, folder: Path) -> None:
        self.setup.store(folder)

    def search(self) -> LayoutSearch:
        (problems, starts), optimisers = self.setup.for_workers(), dict(self.optimisers)
        for combination, optimiser in self.optimisers.items():
            if combination.scenario in starts:
                optimisers[combination] = optimiser.starting_from(starts[combination.scenario])
        return LayoutSearch(self.name, problems, optimisers)

    def prepare(self) -> Iterator[None]:
        """Only quick work follows the first proof: a search that runs to its time limit should have a whole core."""
        optima, headline = self.setup.optima, self.setup.problems[self.headline]
        optima.start(headline)
        self._pairwise  # noqa: B018
        if headline.form.accuracy != "exact" or not (optimum := optima.solution(headline)).proven:
            return
        yield
        if "map" in self.config.questions:
            self.questions.map_around(optimum, in_turn)
        due = [(problem, False) for problem in self.setup.problems.values()]
        if self.reports_sensitivity and self.config.report.enabled:
            due += [(problem, True) for problem in self._variations(optimum).problems]
        for problem, side_question in due:
            yield
            if not optima.solution(problem, side_question=side_question).proven:
                return

    def find(self, executions: pd.DataFrame) -> Findings[Scenarios]:
        setup, pairwise = self.setup, self._pairwise
        setup.optima.solve(setup.problems.values(), parallel_map)
        match = self.config.analysis.match_devices
        findings = analyse(executions, setup.problems, setup.optima.solution, match, answer=self.questions.answer)
        for name, scenario in findings.result.items():
            summary = findings.summary["scenarios"][name]
            for kind, winner in scenario.winners.items():
                summary[kind] |= winner.refinement() | {"pairwise_q": pairwise and pairwise.of(winner.layout)}
                years = self.questions.years(winner)
                summary[kind] |= {"break_even_eur_per_mwh": winner.lcoe} | (years.p90 if years else NO_P90)
            if (alone := self._alone(name)) is not None:
                with_interaction = setup.problems[name].evaluate(alone.layout).lcoe
                summary["without_interaction"] = alone.as_dict() | {"lcoe_with_interaction": with_interaction}
        comparisons = [step.as_dict() for step in steps(findings.result)]
        findings.summary.update(comparisons=comparisons, pairwise_q=pairwise and pairwise.basis)
        setup.save_optima()
        return findings

    def write_layouts(self, folder: Path, findings: Findings[Scenarios]) -> None:
        for name, scenario in findings.result.items():
            alone = self._alone(name)
            write_layouts(folder, name, scenario.layouts | ({"without_interaction": alone} if alone else {}))
        write_lcoe_map(folder, findings.result[self.headline].answers.places)

    def sections(self, results: Results, findings: Findings[Scenarios]) -> list["Section"]:
        from wecfarm.report.layout_study import layout_sections

        varied = None
        if self.reports_sensitivity:
            recommended = self._alone(self.headline) or findings.result[self.headline].optimum
            varied = sensitivity(self._variations(recommended), self.setup.optima, recommended, parallel_map)
            self.setup.save_optima()
            write_json(results.folder / "sensitivity.json", varied.as_dict())
        searched_by = self.name if self.setup.own.optimiser else None
        return layout_sections(
            results, self.config, findings, varied, self._pairwise, self._alone(self.headline), searched_by
        )

    def outcome(self, findings: Findings[Scenarios]) -> list[str]:
        lines = [
            "LCOE in EUR/MWh, and the gap to the optimum",
            f"{'scenario':<14}{'optimum':>9}  {'proof':<18}{'best':>17}{'star':>17}{'median':>17}",
        ]
        for name, scenario in findings.result.items():
            optimum = scenario.optimum
            if optimum.lower_bound is not None:
                proof = f"{'proven' if optimum.proven else 'unproven'}, {optimum.gap_percent:.2f}%"
            else:
                proof = f"none; q = {optimum.q:.3f}" if optimum.interaction else "none"
            others = scenario.best.lcoe, scenario.star.lcoe, scenario.median_lcoe
            gaps = "".join(f"{lcoe:>9.2f} {scenario.gap_percent(lcoe):+z6.1f}%" for lcoe in others)
            lines.append(f"{name:<14}{optimum.lcoe:>9.2f}  {proof:<18}{gaps}")
        for step in steps(findings.result):
            change, shift_m = step.optimum.lcoe_change_percent, step.optimum.shift_m
            lines.append(f"{step.before} -> {step.after}: the optimum costs {change:+.1f}% and moves {shift_m:.0f} m")
        lines += _answers_in_brief(findings.result[self.headline].answers)
        return [*lines, f"Recommended: layouts/{self.headline}-optimum.csv"]

    def _alone(self, name: str) -> Solution | None:
        """The optimum if the devices did not interact. None if they do not anyway."""
        problem = self.setup.problems[name]
        alone = without_interaction(problem)
        return None if alone is problem else self.setup.optima.solution(alone)

    def _variations(self, recommended: Evaluation) -> Variations:
        def problem_of(scenario: Scenario, costs: AnyCosts) -> Problem:
            return without_interaction(self.setup.problem(scenario, costs))

        return variations(problem_of, self.config.scenarios[self.headline], self.config.cost, recommended)

    @cached_property
    def _pairwise(self) -> PairwiseQ | None:
        if not self.config.gives_pairwise_q:
            return None
        return site_pairwise_q(self.setup, self.setup.optima.start(self.setup.problems[self.headline]))


def _answers_in_brief(answers: Answers) -> list[str]:
    lines = []
    if (rows := answers.rows) is not None:
        verdict = "The recommended park stands in rows, which cost" if rows.is_recommended else "The best rows cost"
        lines.append(f"{verdict} {rows.park.lcoe:.2f}: {rows.extra_percent:+z.1f}% against the free layout")
    if answers.range is not None:
        low, high = answers.range.ends
        lines.append(f"With the doubts about waves and costs, the LCOE is {low:.0f} to {high:.0f} eight times in ten")
    return lines


def _with_suited_search(config: SweepConfig, problems: list[Problem]) -> SweepConfig:
    """The binary GA takes only separable problems. Unless the user asked for it, others get a search that suits."""
    chosen = config.ga.algorithm != "binary" or config.sets("ga") or config.sets("ga.algorithm")
    if chosen or all(problem.form.accuracy == "exact" for problem in problems):
        return config
    keys: dict[str, Any] = {"algorithm": "annealing", "mutation_rates": (0.1,), "selection_rates": (0.8,)}
    if not all(map(suits_annealing, problems)):
        keys |= {"algorithm": "memetic", "population": 20, "generations": 200}
    log.info("The problem is more than the binary GA can score, so ga=%s searches it.", keys["algorithm"])
    return replace(
        config,
        ga=replace(config.ga, **{name: value for name, value in keys.items() if not config.sets(f"ga.{name}")}),
        executions=config.executions if config.sets("executions") else 4,
        runner=config.runner if config.sets("runner.chunk_size") else replace(config.runner, chunk_size=1),
    )


def _genetic_algorithm(ga: Ga, mutation_rate: float, selection_rate: float) -> Optimiser:
    if ga.algorithm == "annealing":
        return Annealing(mutation_rate, selection_rate, ga.population, ga.generations)
    if ga.algorithm == "memetic":
        return MemeticGA(mutation_rate, selection_rate, ga.population, ga.generations)
    return BinaryGA(mutation_rate, selection_rate, ga.population, ga.generations, ga.mutation_unit)


STUDY = CableAndMooring
