"""The map of the LCOE as a GeoTIFF, and the outlines of its best areas as GeoJSON in WGS84."""

from pathlib import Path

import numpy as np
import shapely

from wecfarm.analysis.side.locations import LEVELS_PERCENT, Locations, within
from wecfarm.files import write_file, write_json
from wecfarm.geo.crs import WGS84, convert, parse_crs

RASTER, OUTLINES = "lcoe_map.tif", "lcoe_areas.geojson"


def write_lcoe_map(folder: Path, locations: Locations | None) -> None:
    if locations is None:
        for name in (RASTER, OUTLINES):
            (folder / name).unlink(missing_ok=True)
        return
    from rasterio.io import MemoryFile
    from rasterio.transform import Affine

    chart, site = locations.map, locations.optimum.park.site
    (rows, columns), (west, south), (across_m, up_m) = chart.lcoe.shape, chart.corner, chart.cell_m
    crs, transform = parse_crs(site.crs), Affine(across_m, 0, west, 0, -up_m, south + rows * up_m)
    with MemoryFile() as memory:
        with memory.open("GTiff", columns, rows, 1, crs and crs.to_wkt(), transform, "float32", np.nan) as raster:
            raster.write(chart.lcoe[::-1].astype(np.float32), 1)
            raster.set_band_description(1, "the lowest LCOE of a park whose centre lies in the cell")
            raster.set_band_unit(1, "EUR/MWh")
            raster.update_tags(synthetic=str(site.synthetic).lower())
        write_file(folder / RASTER, memory.read())
    if crs is None:
        return
    features = []
    for percent in LEVELS_PERCENT:
        for part in shapely.get_parts(chart.outline(within(chart, percent))):
            degrees = shapely.geometry.polygon.orient(shapely.transform(part, lambda xy: convert(xy, site.crs, WGS84)))
            properties = {"within_percent": percent, "km2": part.area / 1e6, "synthetic": site.synthetic}
            features.append({"type": "Feature", "geometry": degrees.__geo_interface__, "properties": properties})
    write_json(folder / OUTLINES, {"type": "FeatureCollection", "features": features})
