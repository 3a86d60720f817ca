"""The settings of `wecfarm site`."""

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Self

from wecfarm.settings.base import REQUIRED, Coordinate, Idle, Many, Pair, Point, Positive, Settings, key, length
from wecfarm.settings.constraints import Constraints
from wecfarm.settings.inputs import BathymetryInput, Swan
from wecfarm.settings.running import Runner
from wecfarm.settings.waves import SiteWaves

Box = Annotated[tuple[Coordinate, Coordinate, Coordinate, Coordinate], length(4)]


class SiteConfig(Settings):
    bathymetry: BathymetryInput
    waves: SiteWaves
    swan: Swan
    constraints: Constraints
    runner: Runner
    crs: str | None = key(None, "the grid's coordinate system, in metres; by default the local UTM zone")
    area: Box | None = key(None, "west, south, east and north; by default the whole bathymetry", "degrees or m")
    spacing_m: Positive | Pair[Positive] = key(40, "the distance between nodes, or [dx,dy]", "m")
    landing: Point | Many[Point] = key(REQUIRED, "where the cable comes ashore, or a list of places", "degrees or m")
    title: str | None = key(None, "what reports call the site")
    synthetic: bool = key(False, "whether reports label the site synthetic")
    output: str = key(REQUIRED, "the site file to write")
    overwrite: bool = key(False, "whether an existing site file may be replaced")

    @property
    def files(self) -> list[Path]:
        """Those of the seabed and the waves."""
        paths = self.bathymetry.path, self.bathymetry.outer, *(self.waves.path or ())
        return [Path(path).expanduser() for path in paths if path is not None]

    def with_study_catalogue(self) -> Self:
        return replace(self, waves=replace(self.waves, catalogue="study"))

    def without_nesting(self) -> Self:
        return replace(self, waves=replace(self.waves, nesting=False))

    def implied_by(self, given: Collection[str]) -> Self:
        return replace(self, waves=self.waves.implied_by_keys(given))

    def idle_keys(self) -> Idle:
        yield "constraints.spacing_diameters constraints.clearance_m", "a site holds no devices. Give it to the sweep"
        if not self.waves.nested:
            yield "bathymetry.outer", "there is no outer domain. Set waves.nesting=true, and leave waves.sides out"
        if self.swan.folder is not None:
            yield "waves.breaking", "SWAN's runs have their own breaking"
        if self.swan.executable is None:
            yield "runner.*", "only SWAN runs on Ray, and swan.executable is not set"
