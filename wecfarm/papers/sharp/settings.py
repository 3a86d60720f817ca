"""The settings of `study=continuous_spacing`. The defaults are the paper's."""

from typing import Annotated, Literal

from wecfarm.papers.flat.settings import ArrayConfig
from wecfarm.settings.base import (
    Amount,
    Idle,
    Many,
    Positive,
    Rate,
    Settings,
    Share,
    Years,
    key,
    within,
)
from wecfarm.settings.running import StudyKind
from wecfarm.settings.searches import Executions, Generations, Population

ElitismRate = Annotated[float, within(0, 0.25, open=True)]


class RealGa(Settings):
    """Sharp and DuPont, Table 2."""

    algorithm: Literal["real"] = key("real", "the real-coded GA")
    mutation_rates: Many[Rate] = key((0.35,), "the chance that a child mutates")
    population: Population = key(100, "layouts in a generation")
    generations: Generations = key(400, "the most generations in an execution")
    crossover_probability: Rate = key(0.95, "the chance that two parents exchange devices")
    mutated_share: Share = key(0.4, "the largest share of a layout's devices that a mutation moves")
    patience: Generations = key(75, "generations without a gain that end an execution")


class SpacingCase(Settings):
    spacing_m: Amount = key(6, "the least distance between devices", "m")
    elitism_rate: ElitismRate = key(0.05, "the share of a generation that is kept")
    selection_rate: Share = key(0.75, "the share that breeds")


class SpacingStudy(StudyKind):
    devices: Annotated[int, within(2, 30)] = key(5, "how many devices the park has")
    side_m: Positive = key(60, "the side of the square", "m")
    controls: Many[Literal["fixed", "tuned", "optimal"]] = key(("tuned", "optimal"), "the controls to compare")
    cost_factor: Positive = key(3e7, "the cost of one device, in the paper's currency")
    cost_exponent: Rate = key(0.6735, "the cost grows as this power of the number of devices")
    lifetime_years: Years = key(20, "the park's life", "years")
    touching: SpacingCase
    apart: SpacingCase


class SpacingConfig(ArrayConfig):
    study: SpacingStudy
    ga: RealGa
    executions: Executions = key(2, "for each case")

    def idle_keys(self) -> Idle:
        yield from super().idle_keys()
        if self.hydro.control != "fixed":
            yield "hydro.control", "study.controls lists the controls"
