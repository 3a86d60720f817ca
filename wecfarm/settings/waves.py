"""How a wave record becomes sea states, and how those cross the seabed."""

from collections.abc import Collection
from dataclasses import replace
from typing import Annotated, Literal, Self

from wecfarm.settings.base import Idle, Many, key, within
from wecfarm.settings.inputs import RecordInput

Flux = Literal["omnidirectional", "net"]
Side = Literal["N", "E", "S", "W"]
Catalogue = Literal["whole", "study"]
STUDY_KEYS = ("height_bin_m", "period_bin_s", "threshold_percent")


class WaveInput(RecordInput):
    catalogue: Catalogue | None = key("study", "the whole climate, or the Todos Santos paper's bins and threshold")
    states: Annotated[int, within(12, 5000)] = key(300, "the most sea states of the whole catalogue")
    breaking: bool | None = key(None, "depth-induced breaking; by default with the whole catalogue")
    height_bin_m: Annotated[float, within(0.05, 5)] = key(0.25, "the bins of height, with catalogue=study", "m")
    period_bin_s: Annotated[float, within(0.1, 5)] = key(0.5, "the bins of peak period, with catalogue=study", "s")
    threshold_percent: Annotated[float, within(0, 100)] = key(0.05, "catalogue=study drops rarer bins", "%")
    flux: Flux | None = key(None, "the power from all directions, or the length of the flux vector")
    gamma: Annotated[float, within(1, 10)] = key(3.3, "JONSWAP's peak enhancement")
    spread_deg: Annotated[float, within(0, 60)] = key(20, "the directional spread", "degrees")
    friction_m2_per_s3: Annotated[float, within(0, 1)] = key(0.038, "JONSWAP's bottom friction", "m²/s³")
    sides: Many[Side] = key(("N", "E", "S", "W"), "the sides that offshore waves enter by, without nesting")

    @property
    def whole(self) -> bool:
        """Whether the catalogue is the whole one. Where none is named, a changed key of the study's chooses that."""
        if self.catalogue is None:
            return all(getattr(self, name) == getattr(WaveInput, name) for name in STUDY_KEYS)
        return self.catalogue == "whole"

    def idle_keys(self) -> Idle:
        yield from super().idle_keys()
        if self.whole:
            yield " ".join(STUDY_KEYS), "the whole catalogue has no bins, and drops nothing. Set waves.catalogue=study"
        else:
            yield "states", "waves.catalogue=study has a state for each bin. Set waves.catalogue=whole"


class SiteWaves(WaveInput):
    catalogue: Catalogue | None = key(None, "whole; or study, if its bins, its threshold or its SWAN runs are given")
    nesting: bool | None = key(None, "solve an outer domain first; by default with the whole catalogue and no sides")
    measured_spread: bool | None = key(None, "use the record's spread; by default with nesting and no spread_deg")
    boundary: Literal["varying", "uniform"] = key("varying", "a hindcast's cells along the boundary, or only one")
    extreme_hs_m: Annotated[float, within(0, 30, open=True)] | None = key(
        None, "the 50-year Hs at the record's place; by default fitted to it", "m"
    )

    def implied_by_keys(self, given: Collection[str]) -> Self:
        """The study's keys, waves.sides and waves.spread_deg each choose a method, even at their default values."""
        waves = self
        if self.catalogue is None and any(f"waves.{name}" in given for name in STUDY_KEYS):
            waves = replace(waves, catalogue="study")
        if self.nesting is None and "waves.sides" in given:
            waves = replace(waves, nesting=False)
        if self.measured_spread is None and "waves.spread_deg" in given:
            waves = replace(waves, measured_spread=False)
        return waves

    @property
    def nested(self) -> bool:
        return self.whole and self.sides == WaveInput.sides if self.nesting is None else self.nesting

    @property
    def may_vary(self) -> bool:
        """Whether a gridded hindcast gives several cells along the boundary."""
        return self.whole and self.boundary == "varying" and self.point is None

    @property
    def takes_measured_spread(self) -> bool:
        if self.measured_spread is not None:
            return self.measured_spread
        return self.nested and self.spread_deg == WaveInput.spread_deg

    def idle_keys(self) -> Idle:
        yield from super().idle_keys()
        if self.nested:
            yield "sides", "with waves.nesting=true, the waves enter the outer domain from all round"
        if not self.whole or self.point is not None:
            yield "boundary", "waves.catalogue=study and waves.point take the waves of one place"
