"""The maps of a whole screen, on one grid: depth, wave power and LCOE."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import shapely
import xarray as xr

from wecfarm.files import existing_file, reading, write_file
from wecfarm.geo.areas import Areas
from wecfarm.geo.crs import convert
from wecfarm.geo.grid import Grid
from wecfarm.io.netcdf import open_netcdf
from wecfarm.screening.candidates import Candidate
from wecfarm.screening.extent import Extent, areas_within, corners_of, reprojected
from wecfarm.site.file import areas_as_attributes, areas_from_attributes
from wecfarm.site.outer import around

FILE, KIND = "coast.nc", "the maps of a screen"
_UNITS = {"depth": "m", "power": "W m-1", "lcoe": "EUR/MWh"}


@dataclass(frozen=True, eq=False)
class CoastMap:
    """Each map is (y, x), with NaN where it is not known. `lcoe` is that of the cheapest park found at each node."""

    crs: str
    grid: Grid
    areas: Areas
    depth: np.ndarray
    power: np.ndarray
    lcoe: np.ndarray

    @staticmethod
    def blank(extent: Extent, finest_m: float, areas: Areas) -> "CoastMap":
        grid = extent.map_grid(finest_m)
        areas = areas_within(areas, extent.crs, grid.corners, extent.crs)
        return CoastMap(extent.crs, grid, areas, *np.full((3, *grid.shape), np.nan, np.float32))

    @property
    def wet(self) -> np.ndarray:
        """What is not known to be land."""
        return ~(self.depth <= 0)

    def paint(self, name: str, grid: Grid, crs: str, values: np.ndarray) -> None:
        """Fill in one of the maps from `values` (y, x) on another grid, where it has none yet."""
        window = self.grid.within(around(convert(grid.outline(), crs, self.crs), 0))
        points = convert(np.stack(self.grid.part(*window).mesh(), axis=-1), self.crs, crs)
        painted = getattr(self, name)[window]
        new = grid.contains(points) & np.isnan(painted)
        painted[new] = values.flat[grid.nearest_nodes(points[new])]

    def paint_parks(self, parks: Iterable[Candidate]) -> None:
        """A park counts at the nodes within a spacing of its devices, and at their nearest ones on a coarse map."""
        for park in parks:
            reach_m = max(park.spacing_m, self.grid.dx)
            shape = reprojected(shapely.multipoints(park.layout).buffer(reach_m, quad_segs=3), park.crs, self.crs)
            window = self.grid.within(corners_of(shape))
            inside = shapely.intersects_xy(shape, *self.grid.part(*window).mesh())
            self.lcoe[window] = np.fmin(self.lcoe[window], np.where(inside, park.lcoe, np.nan))
        np.copyto(self.lcoe, np.nan, where=~(self.depth > 0))

    def save(self, folder: Path) -> None:
        maps = {name: (("y", "x"), getattr(self, name), {"units": unit}) for name, unit in _UNITS.items()}
        attributes = {"crs": self.crs, **areas_as_attributes(self.areas)}
        dataset = xr.Dataset(maps, {"x": self.grid.x, "y": self.grid.y}, attributes)
        encoding = {name: {"zlib": True, "complevel": 2} for name in maps}
        write_file(folder / FILE, bytes(dataset.to_netcdf(engine="netcdf4", encoding=encoding)))

    @staticmethod
    def open(folder: Path) -> "CoastMap":
        path = existing_file(folder / FILE)
        with open_netcdf(path, KIND) as stored, reading(path, KIND, unpacking=True):
            grid, areas = Grid(stored["x"].values, stored["y"].values), areas_from_attributes(stored.attrs)
            return CoastMap(stored.attrs["crs"], grid, areas, *(stored[name].values for name in _UNITS))
