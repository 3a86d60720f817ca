"""A user's layout, from a table of positions or from the points of a GIS file."""

import logging
import re
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import shapely

from wecfarm.errors import InputError
from wecfarm.files import reading
from wecfarm.geo.crs import WGS84, convert, could_be_degrees, parse_crs
from wecfarm.geo.grid import Grid
from wecfarm.io.kml import Feature
from wecfarm.io.remote.addresses import input_file
from wecfarm.io.tables.positions import find_positions, unit_size_m
from wecfarm.io.tables.table import Table, plain_name, read_table
from wecfarm.io.tables.text import looks_numeric
from wecfarm.io.vectors import holds_features, read_features

log = logging.getLogger(__name__)
_ROLE_NAMES = ("role", "type", "kind", "name", "label", "id")
_HUB = re.compile(r"(offshore|subsea|collection)?[ _-]?(hub|sub[ _-]?station|oss|osp)[ _#-]*\d*", re.IGNORECASE)
_NO_DEVICE = re.compile(r"(landing|landfall|violation)[ _#-]*\d*", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Drawing:
    """Positions in the site's metres. Each cable is a path and its type; `anchors` are (devices, legs, 2)."""

    devices: np.ndarray
    hubs: np.ndarray
    cables: tuple[tuple[np.ndarray, str], ...] = ()
    anchors: np.ndarray | None = None


def read_layout(path: str | Path, grid: Grid, crs: str) -> Drawing:
    """Its devices and hubs. An exported table has its hubs in NAME_cables.csv."""
    path = input_file(path)
    if holds_features(path):
        return _points_of(path, read_features(path, grid, crs))
    drawing = _from_table(path, grid, crs)
    with suppress(InputError):
        return replace(drawing, hubs=drawing.hubs if len(drawing.hubs) else _with_cables(path, drawing).hubs)
    return drawing


def read_built_layout(path: str | Path, grid: Grid, crs: str) -> Drawing:
    """Also its cables and anchors: from the same GIS file, or from NAME_cables.csv and NAME_anchors.csv."""
    path = input_file(path)
    if holds_features(path):
        features = read_features(path, grid, crs)
        drawing, roles = _points_of(path, features), [str(about.get("role") or "") for _, about in features]
        cables = [
            (shapely.get_coordinates(line), str(about.get("type") or ""))
            for (shape, about), role in zip(features, roles)
            for line in _lines(shape)
            if role != "mooring"
        ]
        legs = [line for (shape, _), role in zip(features, roles) if role == "mooring" for line in _lines(shape)]
        ends = np.reshape([shapely.get_coordinates(leg)[[0, -1]] for leg in legs], (-1, 2, 2))
        apart_m = np.linalg.norm(ends[:, :, None] - drawing.devices, axis=-1)
        owners, tips = (
            apart_m.min(axis=1).argmin(axis=1),
            ends[np.arange(len(ends)), apart_m.min(axis=2).argmax(axis=1)],
        )
        return replace(drawing, cables=tuple(cables), anchors=_by_device(path, len(drawing.devices), owners, tips))
    drawing = _with_cables(path, _from_table(path, grid, crs))
    if (beside := path.with_stem(f"{path.stem}_anchors")).is_file():
        table = _table_with(beside, "device", "x", "y")
        numbers = table.numbers([table.find(name) or 0 for name in ("device", "x", "y")], complete=True)
        # The tables may have been sorted, so a mooring belongs to the device at its centre.
        labels, group = np.unique(numbers[:, 0], return_inverse=True)
        centres = np.array([numbers[group == index, 1:].mean(axis=0) for index in range(len(labels))])
        owners = np.linalg.norm(centres[:, None] - drawing.devices, axis=-1).argmin(axis=1)[group]
        drawing = replace(drawing, anchors=_by_device(beside, len(drawing.devices), owners, numbers[:, 1:]))
    return drawing


def _with_cables(path: Path, drawing: Drawing) -> Drawing:
    """Those of NAME_cables.csv, if there is one. A hub is where an export cable meets the array cables."""
    if not (beside := path.with_stem(f"{path.stem}_cables")).is_file():
        return drawing
    table = _table_with(beside, "cable", "wkt", "type")
    with reading(beside, "a table of cables", unpacking=True):
        kinds, lines, types = (table.cells(table.find(name) or 0) for name in ("cable", "wkt", "type"))
        paths = [shapely.get_coordinates(line) for line in shapely.from_wkt(lines)]
    for line, points in zip(table.lines, paths):
        if len(points) < 2:
            raise InputError(f"{beside}, line {line}: its wkt is no line of two points or more. Fix that line.")
    array = shapely.multipoints([end for one, kind in zip(paths, kinds) if kind != "export" for end in one[[0, -1]]])
    exports = [one[[0, -1]] for one, kind in zip(paths, kinds) if kind == "export"]
    hubs = [ends[shapely.distance(array, shapely.points(ends)).argmin()] for ends in exports]
    return replace(drawing, hubs=np.reshape(hubs, (-1, 2)), cables=tuple(zip(paths, types)))


def _lines(shape: shapely.Geometry) -> list[shapely.Geometry]:
    return [part for part in shapely.get_parts(shape) if part.geom_type == "LineString" and part.length > 0]


def _table_with(path: Path, *names: str) -> Table:
    whole = read_table(path, "a part of a layout")
    table = whole.under_header(lambda row: None not in map(replace(whole, header=row).find, names))
    if table is None:
        raise InputError(f"{path}: has no columns {', '.join(names)}. Export the layout again, or remove this file.")
    return table


def _by_device(path: Path, devices: int, owners: np.ndarray, anchors: np.ndarray) -> np.ndarray | None:
    if not len(anchors):
        return None
    counts = (owners == np.arange(devices)[:, None]).sum(axis=1)
    if counts.sum() != len(anchors) or counts.min() < max(counts.max(), 3):
        raise InputError(
            f"{path}: device {counts.argmin() + 1} has {counts.min()} mooring legs, of {len(anchors)} for {devices} "
            "devices. Give each the same number, at least 3; or leave out all moorings."
        )
    return anchors[np.argsort(owners, kind="stable")].reshape(devices, -1, 2)


def _sorted(path: Path, points: np.ndarray, labels: list[list[str]]) -> Drawing:
    """Each point has the labels that may say what it is."""
    is_hub, is_other = (
        np.array([any(words.fullmatch(label.strip()) for label in own) for own in labels], bool)
        for words in (_HUB, _NO_DEVICE)
    )
    if (is_hub | is_other).all():
        raise InputError(f"{path}: holds no points. Give one row or Point feature for each device.")
    return Drawing(points[~is_hub & ~is_other], points[is_hub])


def _from_table(path: Path, grid: Grid, crs: str) -> Drawing:
    whole = read_table(path, "a layout")
    table = whole.under_header(lambda row: find_positions(replace(whole, header=row)) is not None)
    if table is None or (positions := find_positions(table)) is None:
        if all(len(row) == 2 and all(map(looks_numeric, row)) for row in whole.rows):
            points = replace(whole, header=("x", "y")).numbers([0, 1], complete=True)
            if grid.contains(points).all() and not grid.contains(points[:, ::-1]).all():
                return Drawing(points, np.empty((0, 2)))
        raise InputError(f"{path}: has no columns x,y or lon,lat. Start the file with one of these headers.")
    points = table.numbers(positions.columns, complete=True)
    if positions.in_degrees:
        if not could_be_degrees(points):
            raise InputError(f"{path}: its longitudes and latitudes are not degrees. Check the header.")
        points = convert(points, WGS84, crs)
    elif not positions.unit and _are_degrees(points, grid, crs):
        log.info("%s: its x and y lie on the site only as longitude and latitude, and are read so.", path)
        points = convert(points, WGS84, crs)
    else:
        points = points * unit_size_m(table, positions)
    columns = [table.cells(index) for index, title in enumerate(table.header) if plain_name(title) in _ROLE_NAMES]
    return _sorted(path, points, [[cells[row] for cells in columns] for row in range(len(points))])


def _are_degrees(points: np.ndarray, grid: Grid, crs: str) -> bool:
    if parse_crs(crs) is None or not could_be_degrees(points) or grid.contains(points).any():
        return False
    return bool(grid.contains(convert(points, WGS84, crs)).any())


def _points_of(path: Path, features: list[Feature]) -> Drawing:
    points = [(shape, about) for shape, about in features if shape.geom_type in ("Point", "MultiPoint")]
    places, owners = shapely.get_coordinates([shape for shape, _ in points], return_index=True)
    labels = [[str(label) for name, label in about.items() if name.lower() in _ROLE_NAMES] for _, about in points]
    return _sorted(path, places, [labels[owner] for owner in owners])
