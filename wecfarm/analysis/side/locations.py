"""Alternative locations: the map of the LCOE, and the best layout of each separate good area."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import ndimage

from wecfarm.analysis.comparison import compare_layouts
from wecfarm.analysis.registry import Result, Subject, register
from wecfarm.analysis.reoptimise import Candidate
from wecfarm.cables.network import CableNetwork
from wecfarm.errors import InputError
from wecfarm.optimisers.execution import repaired
from wecfarm.optimisers.lcoe_map import LcoeMap, lcoe_map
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
class Locations(Result):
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

    @property
    def candidates(self) -> list[Candidate]:
        return [Candidate(area.best.lcoe, area.best.placed) for area in self.areas]

    def km2_within(self, percent: float) -> float:
        return _km2(self.map, within(self.map, percent))

    def extra_percent(self, area: Area) -> float:
        return 100 * (area.best.lcoe / self.optimum.lcoe - 1)

    def summary(self) -> dict[str, Any]:
        entry = {"least_lcoe": self.least_lcoe, "cell_m": self.map.cell_m.tolist(), "area_count": self.area_count}
        for percent in LEVELS_PERCENT:
            entry[f"within_{percent}_percent_km2"] = self.km2_within(percent)
        for name, area in zip(self.layouts, self.areas):
            entry[name] = {
                "within_percent": area.level_percent,
                "km2": area.km2,
                "extra_percent": self.extra_percent(area),
                "moved_m": compare_layouts(self.optimum, area.best).shift_m,
                "lcoe": area.best.lcoe,
                "aep_mwh": area.best.aep_mwh,
                "layout": area.best.layout.tolist(),
            }
        return {"where_else": entry}


def within(chart: LcoeMap, percent: float) -> np.ndarray:
    return chart.lcoe <= np.nanmin(chart.lcoe) * (1 + percent / 100)


@register("map", order=30)
def find_locations(subject: Subject) -> Locations:
    """The map's quick scores are scaled so that the first optimum's is its full one."""
    optimum, first, problem = subject.free, (subject.first or subject).free, subject.free.problem
    chart = stored_map(subject)
    scale = first.lcoe / problem.objective.lcoe(problem.park.nodes(first.placed)[None])[0]
    chart = replace(chart, lcoe=scale * chart.lcoe)
    home, separate = chart.cell_of(first.placed), _separate_areas(chart)
    shown, layouts = separate[:MOST_AREAS], {}
    for index, (_, cells, best_cell) in enumerate(shown):
        if not cells[home] or chart.lcoe[best_cell] < first.lcoe * (1 - NOTABLE_GAIN):
            layouts[index] = chart.grid.points(chart.nodes[best_cell])
    if "areas" not in subject.known:
        subject.known["areas"] = dict(
            zip(layouts, subject.tasks.map(_laid, problem, [*layouts.values()], "other areas"))
        )
    areas, laid = [], subject.known["areas"]
    for index, (level, cells, _) in enumerate(shown):
        found = [problem.evaluate_with(*laid[index])] if laid.get(index) else []
        found = [one for one in (optimum, first) if cells[chart.cell_of(one.placed)]] + found
        if found:
            best = min(found, key=lambda one: one.lcoe)
            is_optimum = np.array_equal(best.layout, optimum.layout)
            areas.append(Area(level, _km2(chart, cells), optimum if is_optimum else best))
    areas.sort(key=lambda area: area.best.lcoe * (1 - NOTABLE_GAIN * (area.best is optimum)))
    return Locations(optimum, chart, areas, len(separate), problem.objective.is_complete)


def stored_map(subject: Subject) -> LcoeMap:
    optimum = (subject.first or subject).free

    def search() -> dict[str, Any]:
        chart = lcoe_map(optimum.problem, optimum.placed, subject.config.seed, subject.tasks)
        lcoe = np.where(np.isnan(chart.lcoe), None, chart.lcoe.astype(object))  # type: ignore[call-overload]
        return {"side": chart.side, "lcoe": lcoe.tolist(), "nodes": chart.nodes.tolist()}

    found = subject.tasks.once("map", search)
    return LcoeMap(optimum.park.grid, found["side"], np.array(found["lcoe"], float), np.array(found["nodes"]))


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


def _laid(problem: Problem, layout: np.ndarray) -> tuple[np.ndarray, CableNetwork] | None:
    """A feasible layout there and its cables, if one is found."""
    try:
        found = repaired(problem.evaluate(layout), 0)
    except InputError:
        return None
    return found.layout, found.network


def _km2(chart: LcoeMap, cells: np.ndarray) -> float:
    return float(cells.sum() * chart.cell_m.prod() / 1e6)
