"""The energy model in which devices scatter and radiate waves onto each other."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy.spatial.distance import pdist

from wecfarm.energy.hydro.api import FINE
from wecfarm.energy.hydro.hull import Hull
from wecfarm.energy.hydro.local import LocalArray, local_waves
from wecfarm.energy.hydro.power import Absorber, device_body
from wecfarm.energy.hydro.spectra import build_spectra
from wecfarm.energy.model import EnergyField, EnergyModel, Interaction, describe_availability
from wecfarm.errors import InputError
from wecfarm.settings.parts import Device, Hydro
from wecfarm.site.model import Site
from wecfarm.site.park import Park
from wecfarm.waves.climate import Physics

MAX_DEVICES = 100
FINE_SPREADING_BINS = 15
# One depth stands for a whole park. Beyond this share of it, that is strained.
DEPTH_STRAIN = 0.2
_local_waves = lru_cache(maxsize=1)(local_waves)


@lru_cache(maxsize=8)
def _array(site: Site, device: Device, hull: Hull, hydro: Hydro, depth_m: float, finer: int = 1) -> LocalArray:
    waves = _local_waves(site)
    spectra = build_spectra(waves.climate, (site.physics or Physics()).gamma, hydro, finer)
    return LocalArray(
        Absorber(device_body(hull, device, depth_m, spectra.periods_s), spectra, hydro), waves, device.rated_kw
    )


def _mean_depth_m(park: Park, layout: np.ndarray) -> float:
    return float(max(1, round(park.site.depth.flat[park.nodes(layout)].mean())))


@dataclass(frozen=True, eq=False)
class Interacting(EnergyModel):
    """Full interaction in each node's waves, solved at the layout's mean depth; or by `fixed_array`, at any depth."""

    hull: Hull
    hydro: Hydro
    efficiency: float = 1.0
    availability: float = 1.0
    fixed_array: LocalArray | None = None

    def __repr__(self) -> str:
        return (
            f"Interacting(control={self.hydro.control}, efficiency={self.efficiency}, availability={self.availability})"
        )

    def field(self, site: Site, device: Device, allowed: np.ndarray) -> EnergyField:
        """A device alone, with its response at the depth of the hundred allowed nodes with the most wave power."""
        allowed = allowed & (site.depth > 1 - self.hull.bottom_z_m)
        if not allowed.any():
            raise InputError("device.height_m: the device clears the seabed on no allowed node. Use a deeper site.")
        depth_m = float(max(1, round(np.median(site.depth[allowed][np.argsort(site.power[allowed])[-100:]]))))
        alone_kw = _array(site, device, self.hull, self.hydro, depth_m).alone_kw(slice(None))
        return EnergyField(alone_kw.reshape(allowed.shape) * self._mwh_per_kw(site), allowed=allowed)

    def energy(self, park: Park, layout: np.ndarray) -> np.ndarray:
        return self.solver(park, layout).power_kw(layout, park.nodes(layout)) * self._mwh_per_kw(park.site)

    def solver(self, park: Park, layout: np.ndarray) -> LocalArray:
        if len(layout) > MAX_DEVICES:
            raise InputError(f"energy=interacting takes at most {MAX_DEVICES} devices. Ask for fewer.")
        if self.fixed_array is not None:
            return self.fixed_array
        array = _array(park.site, park.device, self.hull, self.hydro, _mean_depth_m(park, layout))
        return array.at_order_for(park.closest_m, self.hydro.tolerance)

    def interaction(self, park: Park, layout: np.ndarray) -> Interaction:
        array, nodes = self.solver(park, layout), park.nodes(layout)
        power_kw, body = array.power_kw(layout, nodes), array.absorber.body
        return Interaction(float(power_kw.sum() / array.alone_kw(nodes).sum()), power_kw, body.depth_m, body.order)

    def without_interaction(self) -> EnergyModel:
        return EnergyModel()

    def for_search(self, park: Park, start: np.ndarray) -> "Interacting":
        """Each new depth takes a panel solution, so a search holds that of its start."""
        return replace(self, fixed_array=self.solver(park, start))

    def refined(self, park: Park, layout: np.ndarray) -> "Interacting":
        """At a higher order, with more periods and headings, and no cut-off."""
        uncut = replace(self.hydro, cutoff_m=None)
        array = _array(park.site, park.device, self.hull, uncut, _mean_depth_m(park, layout), finer=2)
        array = array.at_order_for(pdist(layout).min(initial=1e4), FINE)
        return replace(self, fixed_array=replace(array, spreading_bins=FINE_SPREADING_BINS))

    def layout_warnings(self, park: Park, layout: np.ndarray) -> list[str]:
        depths, used_m = park.site.depth.flat[park.nodes(layout)], _mean_depth_m(park, layout)
        if np.abs(depths / used_m - 1).max() <= DEPTH_STRAIN:
            return []
        return [
            f"The devices stand in {depths.min():.0f} to {depths.max():.0f} m of water, and their interaction is "
            f"solved at one depth of {used_m:g} m."
        ]

    def describe(self, park: Park) -> str:
        return (
            f"Each device is a rigid hull of {park.device.diameter_m:g} m in linear waves, without viscous loss, under "
            f"{self.hydro.control} control, up to {park.rated_kw:g} kW, at an efficiency of {self.efficiency:g}. "
            f"{describe_availability(self.availability, park.site)}, and scatter and radiate waves onto each other, "
            "solved at one depth."
        )

    def assumed_efficiency(self) -> float:
        return self.efficiency

    def _mwh_per_kw(self, site: Site) -> float:
        return self.efficiency * self.availability * site.hours_per_year / 1000
