"""All of a site but its waves, from the user's files: grid, seabed, landings, lease and exclusions."""

import logging
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass

import numpy as np

from wecfarm.errors import InputError
from wecfarm.geo.areas import Areas
from wecfarm.geo.crs import WGS84, convert, crs_from_key, parse_crs
from wecfarm.geo.grid import Grid
from wecfarm.io.bathymetry.formats import open_survey
from wecfarm.io.bathymetry.seabed import MAX_OUTSIDE, Seabed, located, seabed_on_grid
from wecfarm.io.bathymetry.services import SERVICES, open_service
from wecfarm.io.bathymetry.survey import Survey
from wecfarm.io.vectors import read_areas
from wecfarm.settings.site import SiteConfig
from wecfarm.site.frame import FAR_LANDING_M, position_on_site, site_frame

log = logging.getLogger(__name__)
WET_LANDING_M = 10.0


@dataclass(frozen=True, eq=False)
class Place:
    """`log_lines` says, under headings, how each input was understood."""

    grid: Grid
    crs: str
    depth: np.ndarray
    landings: np.ndarray
    areas: Areas
    log_lines: dict[str, list[str]]


@contextmanager
def open_place(config: SiteConfig, most_outside: float = MAX_OUTSIDE) -> Iterator[tuple[Place, Seabed]]:
    """The place, and its seabed's source, which can be read beyond the grid until the block ends.

    At most the share `most_outside` of the grid may lie beyond that source's edge.
    """
    given_crs = crs_from_key(config.crs, "crs") if config.crs is not None else None
    with _open_seabed(config) as survey:
        survey, bounds, source_crs, how = located(survey, config.bathymetry, given_crs)
        grid, crs, about_grid = site_frame(config, bounds, source_crs)
        landings = np.array([position_on_site(point, grid, crs, "landing") for point in np.atleast_2d(config.landing)])
        depth, seabed, about_seabed = seabed_on_grid(
            survey, source_crs, bounds, config.bathymetry, grid, crs, most_outside
        )
        log_lines = {
            "Grid": [*about_grid, *_about_landings(config, landings, grid, depth)],
            "Bathymetry": [f"{survey.path.name}: {survey.kind}, in {source_crs[:60]} ({how}).", *about_seabed],
        }
        areas = read_areas(config.constraints, grid, crs)
        if about_areas := areas.log_lines(grid, depth > 0):
            log_lines["Lease and exclusions"] = about_areas
        yield Place(grid, crs, depth, landings, areas, log_lines), seabed


def _about_landings(config: SiteConfig, landings: np.ndarray, grid: Grid, depth: np.ndarray) -> list[str]:
    for landing in landings[grid.contains(landings)]:
        if (water_m := depth.flat[grid.nearest_nodes(landing)]) > WET_LANDING_M:
            log.warning(
                "The landing at (%.0f, %.0f) is in %.0f m of water. Check it, unless it is an offshore hub.",
                *landing,
                water_m,
            )
    about_landings = []
    for landing, given in zip(landings, np.atleast_2d(config.landing)):
        km = grid.distance_m(landing) / 1000
        unit = "metres" if np.array_equal(landing, given) else "degrees"
        where = f"{km:.1f} km from the grid" if km else "on the grid"
        about_landings.append(f"Landing at ({landing[0]:.0f}, {landing[1]:.0f}), given in {unit}, {where}.")
        if km > FAR_LANDING_M / 1000:
            log.warning("landing=%s is %.0f km from the site, and the cable is as long. Check it.", given.tolist(), km)
    return about_landings


def _open_seabed(config: SiteConfig) -> AbstractContextManager[Survey]:
    """The user's file, or the part of a public bathymetry that covers the grid."""
    service = config.bathymetry.path.lower()
    if service not in SERVICES:
        return open_survey(config.bathymetry.path, config.bathymetry.variable)
    if config.area is None or (config.crs is not None and parse_crs(crs_from_key(config.crs, "crs")) is None):
        raise InputError(
            f"bathymetry.path={service} needs a place on Earth to cut out. Give area=[west,south,east,north] in "
            "degrees, and leave crs out."
        )
    grid, crs, _ = site_frame(config, np.array(config.area), WGS84)
    for point in np.atleast_2d(config.landing):  # A mistake here should not wait for a download.
        position_on_site(point, grid, crs, "landing")
    return open_service(SERVICES[service], convert(grid.outline(), crs, WGS84))
