"""The hull and the climate of an array study: read from the user's files, or from a results folder's copy."""

import logging
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from wecfarm.energy.hydro.hull import Hull
from wecfarm.energy.hydro.shape import device_hull
from wecfarm.files import read_json, reading, write_json
from wecfarm.settings.parts import Device
from wecfarm.settings.waves import WaveInput
from wecfarm.site.model import Site
from wecfarm.waves.climate import Climate

log = logging.getLogger(__name__)
FILE = "device_and_waves.json"
_STATES = ("hs_m", "tp_s", "direction_deg", "weight")


@dataclass(frozen=True, eq=False)
class DeviceAndWaves:
    """`climate` is None unless `waves.path` gave one."""

    hull: Hull
    climate: Climate | None

    def inputs(self) -> dict[str, list[Any]]:
        waves = [getattr(self.climate, name).round(9) for name in _STATES] if self.climate else []
        return {"the device's hull": [self.hull.panels.round(9)], "the sea states of waves.path": waves}

    def store(self, folder: Path) -> None:
        climate = None
        if self.climate is not None:
            climate = {name: getattr(self.climate, name).tolist() for name in _STATES}
            climate["hours_per_year"] = self.climate.hours_per_year
            if self.climate.point_m is not None:
                climate["point_m"] = self.climate.point_m.tolist()
        write_json(
            folder / FILE, {"panels": self.hull.panels.tolist(), "sectors": self.hull.sectors, "climate": climate}
        )


def device_and_waves(device: Device, waves: WaveInput, folder: Path | None, site: Site | None = None) -> DeviceAndWaves:
    """The `site` chooses a gridded hindcast's cell, and gives the record's place its coordinates."""
    if folder is not None:
        stored = read_json(folder / FILE)
        with reading(folder / FILE, "a device and its waves", unpacking=True):
            states = stored["climate"]
            climate = None
            if states is not None:
                hs_m, tp_s, direction_deg, weight = np.array([states[name] for name in _STATES], dtype=float)
                hours = float(states["hours_per_year"])
                climate = Climate(("",) * len(weight), hs_m, tp_s, direction_deg, weight, hours)
                if "point_m" in states:
                    climate = replace(climate, point_m=np.array(states["point_m"], dtype=float).reshape(2))
            panels = np.array(stored["panels"], dtype=float)
            if panels.shape[1:] != (4, 3) or not np.isfinite(panels).all():
                raise ValueError("its panels are not lists of four corners")
            return DeviceAndWaves(Hull(panels, int(stored["sectors"]), device.motions), climate)
    hull = device_hull(device)
    if waves.path is None:
        return DeviceAndWaves(hull, None)
    from wecfarm.site.climate import read_climate, read_climate_for

    climate, log_lines = read_climate(waves) if site is None else read_climate_for(site, waves)
    log.info("%s", "\n".join(log_lines))
    return DeviceAndWaves(hull, climate)
