"""How a device's yield divides among the sea states, and so what it becomes in other years or other waves."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wecfarm.energy.power_matrix import output_kw
from wecfarm.site.park import Park
from wecfarm.waves.climate import Climate, Physics


def has_power_matrix(park: Park) -> bool:
    return park.wake_model is not None and not park.wake_model.is_proportional


@dataclass(frozen=True, eq=False)
class StateYields:
    """A power matrix is looked up in each state's local waves. Other models follow the wave power: that at their
    nodes if they have wakes, or else that offshore.

    `climate` is the one that the park's energy rests on, if it is known.
    """

    park: Park
    climate: Climate | None

    def of_park(self, layout: np.ndarray, device_mwh: np.ndarray, weights: np.ndarray) -> np.ndarray:
        """The park's yearly energy in MWh under each row of `weights` (periods, states)."""
        return self._ratios(weights)[:, self._sample_of.flat[self.park.nodes(layout)]] @ device_mwh

    def under_weights(self, weights: np.ndarray) -> np.ndarray:
        """The factor (y, x) on each node's yield if the states had these weights (states,)."""
        return self._ratios(weights[None])[0, self._sample_of]

    def under_heights(self, factor: float) -> np.ndarray:
        """The factor (y, x) on each node's yield if every wave height were `factor` times the modelled one."""
        if not has_power_matrix(self.park):
            return np.full(self.park.grid.shape, factor**2)
        return (self._output(factor) @ self._weight / self._mean)[self._sample_of]

    def under_rating(self, rated_kw: float, layout: np.ndarray) -> np.ndarray:
        """The factor on each device's yield if its power matrix were capped at this rating."""
        model, samples = self.park.wake_model, self._sample_of.flat[self.park.nodes(layout)]
        assert model is not None
        hs_m, te_s = np.nan_to_num(model.seas[:2, samples].astype(float))
        gamma = (self.park.site.physics or Physics()).gamma
        rated, now = (
            np.maximum(output_kw(model.matrix, kw, gamma, hs_m, te_s), 1e-9) @ self._weight
            for kw in (rated_kw, model.rated_kw)
        )
        return rated / now

    def _ratios(self, weights: np.ndarray) -> np.ndarray:
        return weights @ self._modelled.T / self._mean

    def _output(self, factor: float) -> np.ndarray:
        """In any unit; shape (samples, states)."""
        if (model := self.park.wake_model) is None:
            assert self.climate is not None
            return ((factor * self.climate.hs_m) ** 2 * self.climate.tp_s)[None]
        hs_m, te_s = np.nan_to_num(model.seas[:2].astype(float))
        gamma = (self.park.site.physics or Physics()).gamma
        # The floor gives a sample without any yield the factor 1, as nodes near it may have some.
        return np.maximum(output_kw(model.matrix, model.rated_kw, gamma, factor * hs_m, te_s), 1e-9)

    @cached_property
    def _modelled(self) -> np.ndarray:
        return self._output(1.0)

    @cached_property
    def _mean(self) -> np.ndarray:
        return self._modelled @ self._weight

    @property
    def _weight(self) -> np.ndarray:
        assert self.climate is not None
        return self.climate.weight

    @property
    def _sample_of(self) -> np.ndarray:
        model = self.park.wake_model
        return np.zeros(self.park.grid.shape, int) if model is None else model.sample_of
