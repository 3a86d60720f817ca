"""The public bathymetries that `bathymetry.path` can name, cut to the site by their own servers."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np

from wecfarm.errors import InputError
from wecfarm.geo.longitudes import near_the_first
from wecfarm.io.bathymetry.formats import open_survey
from wecfarm.io.bathymetry.rasters import is_tiff
from wecfarm.io.bathymetry.survey import Survey
from wecfarm.io.netcdf import is_netcdf
from wecfarm.io.remote.download import Download, fetch

Box = tuple[float, float, float, float]  # west, south, east and north, in degrees
MARGIN_CELLS = 2

# The first server counts longitudes from -180 to 180, and the second from 0 to 360.
ERDDAP = "https://coastwatch.pfeg.noaa.gov/erddap"
PACIFIC_ERDDAP = "https://oceanwatch.pifsc.noaa.gov/erddap"
ETOPO_CELLS_A_DEGREE = 240
ETOPO_TERMS = (
    "ETOPO 2022 15 Arc-Second Global Relief Model, NOAA National Centers for Environmental Information, "
    "doi:10.25921/fd45-gt74. Public domain; not for navigation. Its cells of about 450 m miss reefs and narrow canyons."
)

EMODNET_WCS = "https://ows.emodnet-bathymetry.eu/wcs"
EMODNET_CELLS_A_DEGREE = 960
EMODNET_REACH = (-71, 11, 43, 90)
EMODNET_TERMS = (
    "EMODnet Digital Bathymetry (DTM), EMODnet Bathymetry Consortium. CC BY 4.0; not for navigation. Its cells are "
    "about 115 m, and its depths count from the lowest tide: bathymetry.datum_offset_m raises that to mean sea level."
)


def etopo(box: Box) -> Download:
    west, south, east, north = _whole_cells(box, ETOPO_CELLS_A_DEGREE)
    server = ERDDAP
    if west < -180 or east > 180:
        server, west, east = PACIFIC_ERDDAP, west % 360, east % 360
    half = 0.5 / ETOPO_CELLS_A_DEGREE  # ERDDAP's ranges run between the cells' centres.
    ranges = "".join(f"%5B({low + half:.5f}):1:({high - half:.5f})%5D" for low, high in ((south, north), (west, east)))
    address = f"{server}/griddap/ETOPO_2022_v1_15s.nc?z{ranges}"
    return Download(address, "etopo_2022.nc", ETOPO_TERMS, "Check area, or try again later.", _check_grid)


def emodnet(box: Box, cells_a_degree: int = EMODNET_CELLS_A_DEGREE) -> Download:
    west, south, east, north = _whole_cells(box, cells_a_degree)
    if west < EMODNET_REACH[0] or south < EMODNET_REACH[1] or east > EMODNET_REACH[2]:
        raise InputError("bathymetry.path=emodnet: the area is outside Europe's seas. Use bathymetry.path=etopo.")
    step = f"{1 / cells_a_degree:.12f}"
    address = (
        f"{EMODNET_WCS}?service=wcs&version=1.0.0&request=GetCoverage&coverage=emodnet:mean&crs=EPSG:4326"
        f"&BBOX={west:.8f},{south:.8f},{east:.8f},{north:.8f}&format=GeoTIFF&interpolation=nearest"
        f"&resx={step}&resy={step}"
    )
    return Download(address, "emodnet.tif", EMODNET_TERMS, "Check area, or try again later.", _check_grid)


def wide_emodnet(box: Box) -> Download:
    """As much of the box as the service covers, in cells as large as ETOPO's."""
    inset = (MARGIN_CELLS + 1) / ETOPO_CELLS_A_DEGREE
    west, south, east, north = EMODNET_REACH
    inside = np.clip(np.reshape(box, (2, 2)), (west + inset, south + inset), (east - inset, north - inset))
    return emodnet(tuple(inside.ravel()), ETOPO_CELLS_A_DEGREE)


SERVICES: dict[str, Callable[[Box], Download]] = {"etopo": etopo, "emodnet": emodnet}
CELLS_A_DEGREE = {"etopo": ETOPO_CELLS_A_DEGREE, "emodnet": EMODNET_CELLS_A_DEGREE}
# For areas of hundreds of kilometres.
WIDE_SERVICES: dict[str, Callable[[Box], Download]] = {"etopo": etopo, "emodnet": wide_emodnet}


@contextmanager
def open_service(service: Callable[[Box], Download], outline_lon_lat: np.ndarray) -> Iterator[Survey]:
    """The seabed around these points (n, 2). Both services give elevations in metres, whether or not they say so."""
    longitude, latitude = outline_lon_lat.T
    longitude = near_the_first(longitude)
    download = service((longitude.min(), latitude.min(), longitude.max(), latitude.max()))
    with open_survey(fetch(download), None) as survey:
        yield replace(survey, positive="up", unit="m")


def _whole_cells(box: Box, cells_a_degree: int) -> Box:
    """The box out to the edges of the service's own cells, so that nothing is resampled."""
    west, south = ((math.floor(edge * cells_a_degree) - MARGIN_CELLS) / cells_a_degree for edge in box[:2])
    east, north = ((math.ceil(edge * cells_a_degree) + MARGIN_CELLS) / cells_a_degree for edge in box[2:])
    return west, south, east, north


def _check_grid(path: Path) -> None:
    if not is_netcdf(path) and not is_tiff(path):
        raise InputError(f"{path}: is not a grid of depths. Try again later.")
    with open_survey(path, None):  # A file that is cut off does not open.
        pass
