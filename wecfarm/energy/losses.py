"""What comes off a device's yield: downtime, and the wakes of its neighbours."""

from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from wecfarm.energy.power_matrix import mean_output_kw
from wecfarm.energy.wakes import WakeModel, proportional_wakes, sample_nodes
from wecfarm.errors import InputError
from wecfarm.geo.grid import as_map
from wecfarm.settings.base import Checked, Share, checked, key, like
from wecfarm.settings.parts import Energy
from wecfarm.site.model import Site


@dataclass(frozen=True, eq=False)
class Availability:
    """The share of its yield that a device delivers after downtime.

    To work it out from the site, such as from its weather windows, subclass this and write `factor`.

    Args:
        share: One number, or one for each node in the shape (y, x), from 0 to 1. A map is copied, and no device stands
            where it is 0 or NaN.
    """

    share: ArrayLike = 1.0

    def __post_init__(self) -> None:
        if np.isscalar(self.share):
            object.__setattr__(self, "share", checked(Share, self.share, "Availability: share"))
        else:
            object.__setattr__(self, "share", as_map(self.share, "Availability: share"))

    def factor(self, site: Site) -> ArrayLike:
        """The share on this site: one number, or a map in the shape (y, x)."""
        return self.share

    # The rest is not public.

    def on_nodes(self, site: Site) -> np.ndarray:
        """`factor` as a checked map, with 0 for NaN."""
        name = type(self).__name__
        shares = np.asarray(self.factor(site))
        if shares.dtype.kind not in "biuf":
            raise InputError(f"{name}: its method `factor` must return a number, or a map of numbers.")
        shares = np.nan_to_num(shares.astype(float))
        if shares.shape not in ((), site.grid.shape):
            raise InputError(
                f"{name}: has the shape {shares.shape}. Give one share, or one for each node in the site's shape "
                f"(y, x) = {site.grid.shape}."
            )
        shares = np.broadcast_to(shares, site.grid.shape)
        at_sea = shares[site.wet]
        if at_sea.min() < 0 or at_sea.max() > 1:
            raise InputError(
                f"{name}: runs from {at_sea.min():g} to {at_sea.max():g}. Give shares from 0 to 1, not percentages."
            )
        return shares


@dataclass(frozen=True, eq=False)
class Wakes(Checked):
    """Wake losses (wave shadowing): each device takes the power that it absorbs from the waves behind it.

    They need the site's sea states. A device with a power matrix follows that matrix in the lowered waves. Any other is
    taken to deliver a constant share of the wave power, which is found from its `field`. An `Availability` does not
    weaken a device's wake.

    Args:
        pto_efficiency: The delivered power over the absorbed power.
        enabled: With False they are not deducted, and a layout that would lose over 2% gets a warning.
    """

    pto_efficiency: Share = like(Energy, "pto_efficiency")
    enabled: bool = key(True, "whether wake losses are deducted")
    _model: WakeModel | None = field(default=None, repr=False)  # if the device's is known

    # The rest is not public.

    def model_on(self, site: Site, energy_mwh: np.ndarray, allowed: np.ndarray) -> WakeModel:
        model = self._model
        if model is None:
            model = proportional_wakes(site, energy_mwh, allowed)
        elif model.site is not site:
            _, seas = mean_output_kw(site, model.matrix, model.rated_kw, sample_nodes(site))
            model = replace(model, site=site, seas=seas)
        return replace(model, pto_efficiency=self.pto_efficiency, enabled=self.enabled)
