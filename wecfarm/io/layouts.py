"""A user's layout, from a table of positions or from the points of a GIS file."""

import logging
from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely

from wecfarm.errors import InputError
from wecfarm.geo.crs import WGS84, convert, could_be_degrees, parse_crs
from wecfarm.geo.grid import Grid
from wecfarm.io.remote.addresses import input_file
from wecfarm.io.tables.positions import find_positions, unit_size_m
from wecfarm.io.tables.table import read_table
from wecfarm.io.tables.text import looks_numeric
from wecfarm.io.vectors import holds_features, read_features

log = logging.getLogger(__name__)


def read_layout(path: str | Path, grid: Grid, crs: str) -> np.ndarray:
    """Device positions in the site's metres, shape (devices, 2)."""
    path = input_file(path)
    if holds_features(path):
        return _from_features(path, grid, crs)
    whole = read_table(path, "a layout")
    table = whole.under_header(lambda row: find_positions(replace(whole, header=row)) is not None)
    if table is None or (positions := find_positions(table)) is None:
        if all(len(row) == 2 and all(map(looks_numeric, row)) for row in whole.rows):
            points = replace(whole, header=("x", "y")).numbers([0, 1], complete=True)
            if grid.contains(points).all() and not grid.contains(points[:, ::-1]).all():
                return points
        raise InputError(f"{path}: has no columns x,y or lon,lat. Start the file with one of these headers.")
    points = table.numbers(positions.columns, complete=True)
    if positions.in_degrees:
        if not could_be_degrees(points):
            raise InputError(f"{path}: its longitudes and latitudes are not degrees. Check the header.")
        return convert(points, WGS84, crs)
    if not positions.unit and _are_degrees(points, grid, crs):
        log.info("%s: its x and y lie on the site only as longitude and latitude, and are read so.", path)
        return convert(points, WGS84, crs)
    return points * unit_size_m(table, positions)


def _are_degrees(points: np.ndarray, grid: Grid, crs: str) -> bool:
    if parse_crs(crs) is None or not could_be_degrees(points) or grid.contains(points).any():
        return False
    return bool(grid.contains(convert(points, WGS84, crs)).any())


def _from_features(path: Path, grid: Grid, crs: str) -> np.ndarray:
    """Every point that is a device: wecfarm's own files also hold the hub, the landing and the cables."""
    devices = [
        shape
        for shape, properties in read_features(path, grid, crs)
        if shape.geom_type in ("Point", "MultiPoint") and properties.get("role") not in ("hub", "landing")
    ]
    if not devices:
        raise InputError(f"{path}: holds no points. Give one Point feature for each device.")
    return shapely.get_coordinates(devices)
