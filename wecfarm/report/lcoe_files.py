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
    chart, site = locations.map, locations.optimum.park.site
    meaning = "the lowest LCOE of a park whose centre lies in the cell"
    write_lcoe_raster(folder, chart.lcoe, chart.corner, chart.cell_m, site.crs, meaning, site.synthetic)
    if parse_crs(site.crs) is None:
        return
    features = []
    for percent in LEVELS_PERCENT:
        for part in shapely.get_parts(chart.outline(within(chart, percent))):
            degrees = shapely.geometry.polygon.orient(shapely.transform(part, lambda xy: convert(xy, site.crs, WGS84)))
            properties = {"within_percent": percent, "km2": part.area / 1e6, "synthetic": site.synthetic}
            features.append({"type": "Feature", "geometry": degrees.__geo_interface__, "properties": properties})
    write_json(folder / OUTLINES, {"type": "FeatureCollection", "features": features})


def write_lcoe_raster(
    folder: Path, lcoe: np.ndarray, corner: np.ndarray, cell_m: np.ndarray, crs: str, meaning: str, synthetic: bool
) -> None:
    """The first cell of `lcoe` (rows, columns) has its south-west `corner` there."""
    from rasterio.io import MemoryFile
    from rasterio.transform import Affine

    (rows, columns), (west, south), (across_m, up_m) = lcoe.shape, corner, cell_m
    parsed, transform = parse_crs(crs), Affine(across_m, 0, west, 0, -up_m, south + rows * up_m)
    with MemoryFile() as memory:
        wkt = parsed and parsed.to_wkt()
        with memory.open("GTiff", columns, rows, 1, wkt, transform, "float32", np.nan, compress="deflate") as raster:
            raster.write(lcoe[::-1].astype(np.float32), 1)
            raster.set_band_description(1, meaning)
            raster.set_band_unit(1, "EUR/MWh")
            raster.update_tags(synthetic=str(synthetic).lower())
        write_file(folder / RASTER, memory.read())
