"""The energy of an array in a uniform sea."""

from dataclasses import dataclass

import numpy as np

from wecfarm.energy.hydro.flat import FlatArray
from wecfarm.energy.model import EnergyField, EnergyModel, Interaction
from wecfarm.settings.parts import Device
from wecfarm.site.model import Site
from wecfarm.site.park import Park


@dataclass(frozen=True, eq=False)
class UniformSea(EnergyModel):
    """Full interaction on a flat seabed, where every device meets the same waves. `fine` has more periods."""

    array: FlatArray
    fine: FlatArray | None = None

    def field(self, site: Site, device: Device, allowed: np.ndarray) -> EnergyField:
        return EnergyField(np.full(allowed.shape, self.array.alone_kw * site.hours_per_year / 1000))

    def energy(self, park: Park, layout: np.ndarray) -> np.ndarray:
        return self.energies(park, layout)[0]

    def energies(self, park: Park, layout: np.ndarray) -> tuple[np.ndarray, float]:
        # Mirror images tie but for rounding, so the order of this sum decides which of them a seed leads to.
        power_kw, hours = self.array.power_kw(layout), park.site.hours_per_year
        return power_kw * hours / 1000, float(power_kw.sum() * hours / 1000)

    def interaction(self, park: Park, layout: np.ndarray) -> Interaction:
        power_kw, body = self.array.power_kw(layout), self.array.absorber.body
        return Interaction(float(power_kw.mean() / self.array.alone_kw), power_kw, body.depth_m, body.order)

    def refined(self, park: Park, layout: np.ndarray) -> "UniformSea":
        uncut = vars(self.array.absorber.hydro) | {"cutoff_m": None}
        return UniformSea((self.fine or self.array).with_hydro(**uncut).fine_for(layout))
