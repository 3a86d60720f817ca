"""Seeded synthetic sites with a lease, exclusions, a steep ledge and costly ground, and the keys of a project there."""

import json
from pathlib import Path

import numpy as np
import shapely

from tests.support.projects import sea
from tests.support.sites import CRS, ORIGIN
from tests.support.surveyor import Rules


def save_shapes(name, shapes, **properties):
    """`shapes` are in the site's metres, and each property has a value for each. Returns the file's name."""
    features = [
        {
            "type": "Feature",
            "geometry": shapely.geometry.mapping(shape),
            "properties": {key: values[index] for key, values in properties.items()},
        }
        for index, shape in enumerate(shapes)
    ]
    crs = {"type": "name", "properties": {"name": CRS}}
    Path(name).write_text(json.dumps({"type": "FeatureCollection", "crs": crs, "features": features}))
    return name


def on_site(shape):
    """From metres off the site's corner."""
    return shapely.transform(shape, lambda points: points + ORIGIN)


def random_project(seed):
    """It writes its files to the working folder. Returns the keys, and the rules to check against."""
    rng = np.random.default_rng(seed)
    step_m = rng.choice([100.0, 130, 170])
    x, y = np.meshgrid(*[np.arange(0, 7001, step_m)] * 2)
    depth = 75 * np.tanh(y / 1500) - 6 + rng.uniform(0, 3) * y / 1000
    for height_m, width_m in zip(rng.uniform([-15, -15, -110], [20, 20, 0]), rng.uniform(250, 900, 3)):
        east, north = rng.uniform(1000, 6000, 2)
        depth += height_m * np.exp(-((x - east) ** 2 + (y - north) ** 2) / width_m**2)
    depth += (
        22 * np.tanh((x + rng.normal(0, 0.3) * y - rng.uniform(1000, 6000)) / 40) * (rng.random() < 0.4) * (y > 2000)
    )
    site = sea(depth, step_m, [[east, 0] for east in rng.uniform(500, 6500, rng.integers(1, 3))])
    site.save("site.nc")

    def blob(centre, radius_m, corners=7):
        angles = (np.arange(corners) + rng.uniform(0, 0.8, corners)) * 2 * np.pi / corners
        offsets = np.c_[np.cos(angles), np.sin(angles)] * radius_m * rng.uniform(0.6, 1, (corners, 1))
        return on_site(shapely.Polygon(centre + offsets))

    def strip(width_m):
        ends = [(-500, rng.uniform(1200, 6000)), (7500, rng.uniform(1200, 6000))]
        return on_site(shapely.LineString(ends).buffer(width_m / 2, cap_style="flat"))

    def blobs(count):
        return [blob(rng.uniform([500, 1500], [6500, 6500]), rng.uniform(80, 600)) for _ in range(count)]

    areas = {
        "lease": [blob(rng.uniform([3000, 3500], [4000, 4500]), rng.uniform(2200, 3800))] * int(rng.random() < 0.7),
        "exclusions": blobs(rng.integers(4)),
        "device_exclusions": [strip(rng.uniform(150, 700))] * int(rng.random() < 0.5),
        "cable_exclusions": blobs(rng.integers(3)),
    }
    if rng.random() < 0.15:
        wrecks = shapely.buffer(shapely.points(rng.uniform([0, 600], [7000, 7000], (200, 2))), 25)
        areas["exclusions"] += list(on_site(wrecks))
    keys = {f"constraints.{name}": save_shapes(f"{name}.geojson", shapes) for name, shapes in areas.items() if shapes}
    if rng.random() < 0.3:
        keys["layers.burial.path"] = save_shapes("burial.geojson", [strip(30), *blobs(2)], eur=[8000, 900, 300])
        keys["layers.burial.attribute"] = "eur"
    clearance_m, setback_m = rng.choice([50, 50, 25, 90]), rng.choice([0, 0, 60, 150])
    keys |= {"study": "project", "site.path": "site.nc", "seed": seed, "park.devices": rng.integers(2, 11)}
    keys |= {"cables.anchor_clearance_m": clearance_m, "constraints.setback_m": setback_m}
    keys |= {"mooring.leg_count": rng.choice([3, 3, 4, 5]), "mooring.max_radius_m": rng.choice([300, 300, 300, 380])}
    if rng.random() < 0.3:  # Several feeders then leave the hub.
        keys |= {"cables.array_mw": [0.9], "cables.array_ohm_per_km": [0.49]}

    def union(*names):
        return shapely.union_all([shape for name in names for shape in areas[name]]) or None

    no_devices, no_cables = union("exclusions", "device_exclusions"), union("exclusions", "cable_exclusions")
    rules = Rules(site, union("lease"), no_devices, no_cables, clearance_m=clearance_m, setback_m=setback_m)
    return {key: value.item() if isinstance(value, np.generic) else value for key, value in keys.items()}, rules
