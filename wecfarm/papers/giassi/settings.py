"""The settings of `study=electrical_clusters`. The defaults are the paper's."""

from typing import Annotated, Literal

from wecfarm.papers.flat.settings import ArrayConfig, UpTo100
from wecfarm.settings.base import (
    Many,
    Positive,
    Rate,
    Settings,
    Share,
    key,
    within,
)
from wecfarm.settings.costs import ElectricalCosts
from wecfarm.settings.running import StudyKind
from wecfarm.settings.searches import Executions, Generations, Population

Elite = Annotated[int, within(1, 3)]


class GridGa(Settings):
    """Giassi et al. (2020), Table 1. They do not give the selection rate."""

    algorithm: Literal["grid"] = key("grid", "the GA on a list of nodes")
    mutation_rates: Many[Rate] = key((0.3,), "the share of layouts that have one device moved")
    selection_rates: Many[Share] = key((0.5,), "the share of a generation that is kept")
    population: Population = key(20, "layouts in a generation")
    generations: Generations = key(300, "generations in an execution")
    elite: Elite = key(2, "the best layouts, which never mutate")


class ClustersStudy(StudyKind):
    devices: Many[Annotated[int, within(2, 100)]] = key((10, 20, 50), "the sizes of the parks")
    sides_m: dict[str, Positive] = key({"10": 100, "20": 160, "50": 280}, "the square of each size", "m")
    cutoffs_m: Many[Positive | None] = key((40, 100, None), "the cut-offs of the interaction to compare", "m")
    cell_m: Positive = key(20, "the distance between nodes", "m")
    devices_per_substation: UpTo100 = key(5, "the mean size of a cluster")
    line_devices: Annotated[int, within(0, 200)] = key(100, "the longest of the parks in a line")
    line_devices_per_substation: UpTo100 = key(25, "the largest cluster in a line")
    line_ratings_kw: Many[Positive] = key((20, 50, 75, 100), "the ratings that the lines are costed at", "kW")
    line_cutoff_m: Positive | None = key(200, "the cut-off in a line", "m")


class ClustersConfig(ArrayConfig):
    study: ClustersStudy
    cost: ElectricalCosts
    ga: GridGa
    executions: Executions = key(1, "for each park")
