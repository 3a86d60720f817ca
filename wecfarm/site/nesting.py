"""A nested site's waves and outer domains. Each depends on the other: the domains must hold the record's place."""

from dataclasses import dataclass, field, replace

import numpy as np

from wecfarm.geo.crs import longitude_latitude
from wecfarm.io.bathymetry.seabed import Seabed
from wecfarm.io.records.reading import read_record
from wecfarm.settings.site import SiteConfig
from wecfarm.site.coast import Coast
from wecfarm.site.offshore import Offshore, read_along_boundary, weighted_rows
from wecfarm.site.outer import HINDCAST, OCEAN, SHELF, about_outer, around, outer_domains
from wecfarm.site.place import Place
from wecfarm.site.record_place import in_degrees, on_grid, record_point
from wecfarm.site.surroundings import open_surroundings
from wecfarm.waves.nest import Domain


@dataclass(frozen=True, eq=False)
class Nesting:
    """`point_m` is where the record was measured, if that is known. `lines` are for the build log."""

    offshore: Offshore
    outer: tuple[Domain, ...] = ()
    point_m: np.ndarray | None = None
    lines: list[str] = field(default_factory=list)


def read_nesting(config: SiteConfig, place: Place, seabed: Seabed) -> Nesting:
    grid, crs = place.grid, place.crs
    waves = replace(config.waves, point=in_degrees(config.waves.point, grid, crs))
    record = read_record(waves, longitude_latitude(grid.centre, crs))
    point_m = record_point(record, config.waves, grid, crs)
    cells_m = None
    if waves.may_vary and record.sea_cells is not None:
        cells_m = on_grid(record.sea_cells, crs)
    reach_m = (OCEAN if cells_m is None else HINDCAST).margin_m
    reach = around(grid.corners, reach_m)
    held_m = point_m if cells_m is None and point_m is not None and grid.distance_m(point_m) < SHELF.margin_m else None
    with open_surroundings(config.bathymetry, place, seabed, reach) as (seabeds, lines):
        coast = Coast(seabeds, crs, reach)
        outer = outer_domains(coast, grid, held_m, cells_m)
    lines += about_outer(coast, grid, outer)
    if cells_m is None:
        return Nesting(weighted_rows([record], waves), outer, point_m, lines)
    offshore = read_along_boundary(waves, outer[0], crs, record)
    point_m = None if offshore.cells else record_point(offshore.record, waves, grid, crs)
    return Nesting(offshore, outer, point_m, lines)
