"""Where else the park could stand: the map of its LCOE, and the best layout of each separate good area."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import ndimage

from wecfarm.analysis.comparison import compare_layouts
from wecfarm.cables.network import CableNetwork
from wecfarm.optimisers.annealing import suits_annealing
from wecfarm.optimisers.lcoe_map import LcoeMap, Mapper, quick_lcoe
from wecfarm.problem.evaluation import Evaluation
from wecfarm.problem.problem import Problem

LEVELS_PERCENT = (2, 5)
MOST_AREAS = 6
# The known optimum stands for its area, unless the map has a layout there that is better by this share.
NOTABLE_GAIN = 1e-3


@dataclass(frozen=True, eq=False)
class Area:
    """Touching cells within `level_percent` of the map's best."""

    level_percent: int
    km2: float
    best: Evaluation


@dataclass(frozen=True, eq=False)
class Places:
    """`areas` are the best of `area_count`. `is_whole` says whether the map's search saw all of the model."""

    optimum: Evaluation
    map: LcoeMap
    areas: list[Area]
    area_count: int
    is_whole: bool

    @property
    def least_lcoe(self) -> float:
        return float(np.nanmin(self.map.lcoe))

    @property
    def layouts(self) -> dict[str, Evaluation]:
        return {f"area{number}": area.best for number, area in enumerate(self.areas, start=1)}

    def km2_within(self, percent: float) -> float:
        return _km2(self.map, within(self.map, percent))

    def extra_percent(self, area: Area) -> float:
        return 100 * (area.best.lcoe / self.optimum.lcoe - 1)

    def as_dict(self) -> dict[str, Any]:
        areas = {
            name: {"within_percent": area.level_percent, "km2": area.km2, "extra_percent": self.extra_percent(area)}
            | {"moved_m": compare_layouts(self.optimum, area.best).shift_m}
            | {"lcoe": area.best.lcoe, "aep_mwh": area.best.aep_mwh, "layout": area.best.layout.tolist()}
            for name, area in zip(self.layouts, self.areas)
        }
        sizes = {f"within_{percent}_percent_km2": self.km2_within(percent) for percent in LEVELS_PERCENT}
        about = {"least_lcoe": self.least_lcoe, "cell_m": self.map.cell_m.tolist(), "area_count": self.area_count}
        return about | sizes | areas


def within(chart: LcoeMap, percent: float) -> np.ndarray:
    return chart.lcoe <= np.nanmin(chart.lcoe) * (1 + percent / 100)


def find_places(optimum: Evaluation, chart: LcoeMap, mapper: Mapper) -> Places:
    """The map's quick scores are scaled so that the optimum's is its full one."""
    problem, grid = optimum.problem, optimum.park.grid
    scale = optimum.lcoe / quick_lcoe(problem, problem.park.nodes(optimum.layout)[None])[0]
    chart = replace(chart, lcoe=scale * chart.lcoe)
    home, separate = chart.cell_of(optimum.layout), _separate_areas(chart)
    shown, layouts = separate[:MOST_AREAS], {}
    for index, (_, cells, best) in enumerate(shown):
        if not cells[home] or chart.lcoe[best] < optimum.lcoe * (1 - NOTABLE_GAIN):
            layouts[index] = grid.points(chart.nodes[best])
    networks = dict(zip(layouts, mapper(_network, problem, list(layouts.values()), "other areas")))
    areas = []
    for index, (level, cells, _) in enumerate(shown):
        best_park = optimum
        if (layout := layouts.get(index)) is not None:
            energies = problem.energy.energies(problem.park, layout)
            best_park = problem.costed(problem.park, layout, *energies, networks[index])
        if cells[home] and optimum.lcoe <= best_park.lcoe:
            best_park = optimum
        areas.append(Area(level, _km2(chart, cells), best_park))
    areas.sort(key=lambda area: area.best.lcoe * (1 - NOTABLE_GAIN * (area.best is optimum)))
    return Places(optimum, chart, areas, len(separate), suits_annealing(problem))


def _separate_areas(chart: LcoeMap) -> list[tuple[int, np.ndarray, tuple[int, ...]]]:
    """The level, cells and best cell of each, best first. An area of 5% that holds one of 2% is not listed again."""
    areas = {}
    for level in LEVELS_PERCENT:
        labels, count = ndimage.label(within(chart, level), np.ones((3, 3)))
        for label in range(1, count + 1):
            cells = labels == label
            best = tuple(map(int, np.unravel_index(np.where(cells, chart.lcoe, np.inf).argmin(), cells.shape)))
            if best not in areas:
                areas[best] = level, cells, best
    return [areas[best] for best in sorted(areas, key=lambda cell: chart.lcoe[cell])]


def _network(problem: Problem, layout: np.ndarray) -> CableNetwork:
    return problem.cables.route(problem.park, layout)


def _km2(chart: LcoeMap, cells: np.ndarray) -> float:
    return float(cells.sum() * chart.cell_m.prod() / 1e6)
