"""What the studies on a flat seabed share: a device in a stand-in climate, or in the user's."""

from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from wecfarm.analysis.findings import Findings, Result
from wecfarm.analysis.scenarios import Scenarios, analyse
from wecfarm.energy.hydro.flat import FlatArray, flat_array
from wecfarm.geo.areas import Areas
from wecfarm.geo.grid import Grid
from wecfarm.optimisers.base import Optimiser
from wecfarm.papers.flat.energy import UniformSea
from wecfarm.papers.flat.settings import ArrayConfig
from wecfarm.problem.problem import Problem
from wecfarm.report.gis import write_flat_layouts
from wecfarm.runner.plan import Combination
from wecfarm.site.model import Site
from wecfarm.site.park import Park
from wecfarm.studies.base import About, Study
from wecfarm.studies.device_and_waves import device_and_waves
from wecfarm.studies.layout_search import LayoutSearch
from wecfarm.waves.catalogue import stand_in_climate


class FlatStudy(Study[Result]):
    config: ArrayConfig

    def __init__(self, config: ArrayConfig, folder: Path | None) -> None:
        self.config, self.given, sea = config, device_and_waves(config.device, config.waves, folder), config.sea
        if self.given.climate is None:
            self.climate = stand_in_climate(sea.hs_m, sea.tp_s, 270.0, sea.direction_sd_deg)
            self.site = About(
                sea.title if "synthetic" in sea.title.lower() else f"{sea.title} (synthetic)", True, "local"
            )
        else:
            self.climate = self.given.climate
            self.site = About(f"The waves of {Path((config.waves.path or ('',))[0]).name}", False, "local")

    def array(self, finer: int = 1) -> FlatArray:
        config, hull = self.config, self.given.hull
        return flat_array(hull, config.device, config.sea.depth_m, self.climate, config.waves, config.hydro, finer)

    def inputs(self) -> dict[str, list[Any]]:
        return self.given.inputs()

    def store_inputs(self, folder: Path) -> None:
        self.given.store(folder)

    def write_layouts(self, folder: Path, findings: Findings[Result]) -> None:
        write_flat_layouts(folder, findings.summary, self.site.synthetic)


class FlatLayoutStudy(FlatStudy[Scenarios]):
    """A genetic algorithm for the lowest cost of energy, in each of `problems`."""

    config: Any  # an ArrayConfig with the `ga` keys of its own search
    problems: dict[str, Problem]
    optimisers: dict[Combination, Optimiser]

    def square(self, axis: np.ndarray, array: FlatArray, devices: int, spacing_m: float, **parts: Any) -> Problem:
        """A problem on a flat square whose nodes lie on `axis` both ways, and are all allowed."""
        config, ones = self.config, np.ones((len(axis), len(axis)))
        hours, about = self.climate.hours_per_year, self.site
        site = Site(
            Grid(axis, axis),
            config.sea.depth_m * ones,
            ones,
            about.crs,
            np.zeros((1, 2)),
            hours,
            about.title,
            about.synthetic,
        )
        field = UniformSea(array).field(site, config.device, ones > 0)
        park = Park(
            site, config.device, devices, spacing_m, config.device.rated_kw or 0.0, field.mwh, ones > 0, Areas()
        )
        return Problem(site, devices, config.device, energy=UniformSea(array), **parts).with_park(park)

    @staticmethod
    def feasible_near(park: Park, layout: np.ndarray) -> np.ndarray | None:
        raise NotImplementedError

    def search(self) -> LayoutSearch:
        return LayoutSearch(f"{self.config.ga.algorithm} {self.config.ga.population}", self.problems, self.optimisers)

    @cached_property
    def fine(self) -> FlatArray:
        return self.array(finer=2)

    def find(self, executions: pd.DataFrame) -> Findings[Scenarios]:
        problems = {
            name: problem.with_park(problem.park, energy=replace(problem.energy, fine=self.fine))  # type: ignore[type-var]
            for name, problem in self.problems.items()
        }
        findings = analyse(executions, problems, lambda _, best: best.bounded(None), feasible_near=self.feasible_near)
        for name, scenario in findings.result.items():
            findings.summary["scenarios"][name]["optimum"] |= scenario.optimum.refinement()
        return findings

    def outcome(self, findings: Findings[Scenarios]) -> list[str]:
        lines = [
            "The best layout found: cost per MWh and q, as searched and solved again finely without a cut-off",
            f"{'scenario':<18}{'cost':>10}{'q':>8}{'fine cost':>12}{'fine q':>8}",
        ]
        for name, scenario in findings.result.items():
            best, fine = scenario.optimum, scenario.optimum.refined
            lines.append(f"{name:<18}{best.lcoe:>10.2f}{best.q:>8.3f}{fine.lcoe:>12.2f}{fine.q:>8.3f}")
        return lines
