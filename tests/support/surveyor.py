"""An independent check of a layout's files, with shapely. It uses none of wecfarm's geometry."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd
import shapely
from shapely import LineString, Point

ROUNDING_M = 0.01


@dataclass
class Rules:
    """`no_devices` and `no_cables` are all that forbid them. Of the `site`, only the grid and the depths are read."""

    site: object
    lease: shapely.Geometry | None = None
    no_devices: shapely.Geometry | None = None
    no_cables: shapely.Geometry | None = None
    spacing_m: float = 600
    clearance_m: float = 50
    setback_m: float = 0
    depths_m: tuple = (40, 100)
    max_slope_deg: float = 10

    def node(self, point):
        return np.abs(self.site.grid.y - point.y).argmin(), np.abs(self.site.grid.x - point.x).argmin()

    def slope_deg(self, point):
        (row, column), grid, depth = self.node(point), self.site.grid, np.nan_to_num(self.site.depth).clip(0)
        south, north = max(row - 1, 0), min(row + 1, len(grid.y) - 1)
        west, east = max(column - 1, 0), min(column + 1, len(grid.x) - 1)
        up = (depth[north, column] - depth[south, column]) / (grid.y[north] - grid.y[south])
        across = (depth[row, east] - depth[row, west]) / (grid.x[east] - grid.x[west])
        return np.degrees(np.arctan(np.hypot(up, across)))


def layouts_in(folder):
    """The path of each layout's table of devices."""
    return [path.with_name(path.name.replace("_cables", "")) for path in sorted(folder.glob("layouts/*_cables.csv"))]


def faults(path, rules):
    devices = [Point(x, y) for x, y in pd.read_csv(path)[["x", "y"]].to_numpy()]
    table = pd.read_csv(path.with_stem(f"{path.stem}_anchors"))
    anchors = [[Point(x, y) for x, y in own[["x", "y"]].to_numpy()] for _, own in table.groupby("device")]
    table = pd.read_csv(path.with_stem(f"{path.stem}_cables"))
    array, (export,) = (list(shapely.from_wkt(table["wkt"][table["cable"] == kind])) for kind in ("array", "export"))
    found = [*_of_places(devices, anchors, Point(export.coords[0]), rules), *_of_cables(devices, array, export, rules)]
    cables = shapely.MultiLineString([*array, export])
    for number, (device, own) in enumerate(zip(devices, anchors, strict=True), start=1):
        for anchor in own:
            if cables.distance(anchor) < rules.clearance_m - ROUNDING_M:
                found.append(f"an anchor of {number} is {cables.distance(anchor):.1f} m from a cable")
            if LineString([device, anchor]).difference(device.buffer(0.5)).intersects(cables):
                found.append(f"a cable crosses a leg of {number}")
    return found


def _of_places(devices, anchors, hub, rules):
    moorings = [shapely.MultiLineString([[device, tip] for tip in own]) for device, own in zip(devices, anchors)]
    for one, other in combinations(range(len(devices)), 2):
        if devices[one].distance(devices[other]) < rules.spacing_m - ROUNDING_M:
            yield f"{one + 1} and {other + 1} are too close"
        if moorings[one].intersects(moorings[other]):
            yield f"the legs of {one + 1} and {other + 1} cross"
    for name, shape in {"the hub": hub, **dict(enumerate(moorings, start=1))}.items():
        if rules.lease is not None and not rules.lease.buffer(ROUNDING_M).covers(shape):
            yield f"{name} leaves the lease"
        if rules.no_devices is not None and rules.no_devices.buffer(-ROUNDING_M).intersects(shape):
            yield f"{name} enters an exclusion"
    edges = shapely.union_all([rules.lease and rules.lease.boundary, rules.no_devices])
    for number, (device, own) in enumerate(zip(devices, anchors), start=1):
        if not rules.depths_m[0] <= rules.site.depth[rules.node(device)] <= rules.depths_m[1]:
            yield f"{number} is outside the range of depth"
        if shapely.MultiPoint(own).convex_hull.contains(hub):
            yield f"the hub is within the moorings of {number}"
        for anchor in own:
            if edges.distance(anchor) < rules.setback_m - ROUNDING_M:
                yield f"an anchor of {number} is within the setback"
            if not rules.site.depth[rules.node(anchor)] > 0 or rules.slope_deg(anchor) > rules.max_slope_deg + 1e-3:
                yield f"an anchor of {number} is on land or on a slope"


def _of_cables(devices, array, export, rules):
    for one, other in combinations([*array, export], 2):
        ends = shapely.MultiPoint([one.coords[0], one.coords[-1]]).buffer(ROUNDING_M)
        if not one.intersection(other).difference(ends).is_empty:
            yield "two cables cross"
    if rules.no_cables is not None and rules.no_cables.buffer(-ROUNDING_M).intersects(
        shapely.union_all([*array, export])
    ):
        yield "a cable enters an exclusion"
    reached, left = [Point(export.coords[0])], list(array)
    for point in reached:
        for cable in [cable for cable in left if point.distance(Point(cable.coords[0])) < ROUNDING_M]:
            left.remove(cable)
            reached.append(Point(cable.coords[-1]))
    if left or any(shapely.MultiPoint(reached).distance(device) > ROUNDING_M for device in devices):
        yield "the cables do not join every device to the hub"
