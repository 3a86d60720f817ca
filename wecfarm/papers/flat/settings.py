"""The settings that the studies on a flat seabed share."""

from typing import Annotated

from wecfarm.settings.base import (
    REQUIRED,
    Idle,
    Settings,
    key,
    length,
    within,
)
from wecfarm.settings.parts import Device, Hydro
from wecfarm.settings.running import RunConfig
from wecfarm.settings.waves import WaveInput

UpTo100 = Annotated[int, within(1, 100)]
Scatter = Annotated[float, within(0, 5)]
Heights = Annotated[tuple[Annotated[float, within(0.01, 15)], Scatter], length(2)]
PeakPeriods = Annotated[tuple[Annotated[float, within(1, 25)], Scatter], length(2)]


class Sea(Settings):
    """A flat seabed, and the synthetic climate that is used without `waves.path`."""

    title: str = key(REQUIRED, "what the report calls it")
    depth_m: Annotated[float, within(0, 2000, open=True)] = key(REQUIRED, "the depth", "m")
    hs_m: Heights = key(REQUIRED, "the mean and standard deviation of the wave height", "m")
    tp_s: PeakPeriods = key(REQUIRED, "the same of the peak period", "s")
    direction_sd_deg: Annotated[float, within(0, 60)] = key(0, "the standard deviation of the direction", "degrees")


class ArrayConfig(RunConfig):
    """A study on a flat seabed, in a frame where the waves' mean heading is +x."""

    sea: Sea
    waves: WaveInput
    device: Device
    hydro: Hydro

    def idle_keys(self) -> Idle:
        yield from super().idle_keys()
        yield (
            "waves.flux waves.breaking waves.sides waves.friction_*",
            "a flat seabed changes no wave",
        )
        if self.waves.path is None:
            yield "waves.* !waves.gamma !waves.spread_deg", "waves.path is not set"
        else:
            yield "sea.* !sea.depth_m", "waves.path gives the climate"
