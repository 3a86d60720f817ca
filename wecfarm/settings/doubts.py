"""The questions that a report answers besides the layout, and the ranges that it takes for them."""

from typing import Annotated, Literal

from wecfarm.settings.base import Idle, Many, Settings, Share, key, within
from wecfarm.settings.parts import Devices

Question = Literal["map", "constraints", "range", "sizes", "rows"]
Spread = Annotated[float, within(0, 0.9)]
QUESTIONS: tuple[Question, ...] = ("map", "constraints", "range", "sizes", "rows")
# The error of the mean wave height against nearshore buoys, with and without nesting: see docs/report.md.
NESTED_HEIGHT_RANGE, UNNESTED_HEIGHT_RANGE = 0.05, 0.08


class Doubts(Settings):
    """Each range is the change either way that is passed one time in ten. Those of the costs are our assumptions."""

    ask: Many[Literal[Question, "all", "none"]] | None = key(
        None, "which of map, constraints, range, sizes and rows to answer; by default all in a project, else the map"
    )
    year_coverage: Share = key(0.65, "the share of a calendar year that must be observed for it to count")
    wave_height_range: Spread | None = key(
        None, "the error of the modelled wave heights, as a share; by default 0.05, or 0.08 on a site without nesting"
    )
    device_cost_range: Spread = key(0.3, "the range of the devices' cost, as a share")
    mooring_cost_range: Spread = key(0.4, "the range of the moorings' cost, as a share")
    cable_cost_range: Spread = key(0.3, "the range of the cables' cost, as a share")
    other_cost_range: Spread = key(0.3, "the range of the rest of the investment, as a share")
    operation_cost_range: Spread = key(0.4, "the range of the yearly costs, as a share")
    discount_rate_range: Spread = key(0.02, "the range of the discount rate", "1/year")
    device_counts: Many[Devices] | None = key(None, "the sizes to compare; by default from a fifth to three times")

    def height_range(self, nested: bool) -> float:
        if self.wave_height_range is not None:
            return self.wave_height_range
        return NESTED_HEIGHT_RANGE if nested else UNNESTED_HEIGHT_RANGE

    def questions(self, study: str) -> set[str]:
        if self.ask is None:
            return set(QUESTIONS) if study == "project" else {"map"}
        return {question for question in QUESTIONS if question in self.ask or "all" in self.ask}

    def unasked_keys(self, study: str) -> Idle:
        if "range" not in self.questions(study):
            yield "doubts.*_range", "the range of the LCOE is not asked for. Add doubts.ask=all"
        if "sizes" not in self.questions(study):
            yield "doubts.device_counts", "other sizes are not asked for. Add doubts.ask=all"
