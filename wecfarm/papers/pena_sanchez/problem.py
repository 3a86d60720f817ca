"""A symmetric line of five controlled devices, and its LCoE* (Peña-Sanchez et al., Eqs. 17-22)."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from wecfarm.energy.hydro.array import coefficients, plane_waves
from wecfarm.energy.hydro.power import ORIGIN, Absorber, impedance
from wecfarm.papers.pena_sanchez.control import Controller
from wecfarm.papers.pena_sanchez.costs import lease_cost, mooring_cost
from wecfarm.papers.pena_sanchez.settings import Codesign, KarratuCosts
from wecfarm.waves.climate import Climate

LONGEST_PERIOD_S = 27.0


def harmonics_of(study: Codesign) -> np.ndarray:
    """Those of the window between the longest and the shortest period, from the shortest period up."""
    return np.arange(
        int(study.duration_s / study.shortest_period_s), np.ceil(study.duration_s / LONGEST_PERIOD_S) - 1, -1
    ).astype(int)


@dataclass(frozen=True, eq=False)
class CodesignProblem:
    """`absorber` has the window's harmonics as its periods, and each sea state as a peak. Waves go along +x."""

    absorber: Absorber
    climate: Climate
    study: Codesign
    costs: KarratuCosts
    diameter_m: float
    seed: int

    def layout(self, outer: float, inner: float, heading_deg: float) -> np.ndarray:
        """Spacings are in diameters. At a heading of 0 the line faces the waves; at 90 it lies along them."""
        places = self.diameter_m * np.array([-outer - inner, -inner, 0, inner, inner + outer])
        return np.outer(places, [np.sin(np.radians(heading_deg)), np.cos(np.radians(heading_deg))])

    @cached_property
    def seas(self) -> np.ndarray:
        """Complex amplitudes (states, realisations, harmonics). Every layout meets the same ones."""
        squares = self.climate.hs_m[:, None] ** 2 * self.absorber.spectra.squares
        phases = np.random.default_rng(self.seed).random((self.study.realisations, *squares.shape)).transpose(1, 0, 2)
        return np.sqrt(squares)[:, None] * np.exp(2j * np.pi * phases)

    def dynamics(self, positions: np.ndarray) -> tuple[Controller, np.ndarray]:
        """The array's controller, and its excitation (harmonics, devices) in waves of 1 m."""
        body, study = self.absorber.body, self.study
        found = coefficients(body, positions, plane_waves(body, positions, np.zeros(1)))
        mooring = (study.mooring_n_s_per_m + 1j * study.mooring_n_per_m / body.omega)[:, None, None] * np.eye(
            len(positions)
        )
        limits = study.position_limit_m, study.force_limit_n
        return Controller(
            impedance(body, found) + mooring, harmonics_of(study), study.duration_s, *limits
        ), found.excitation[:, 0]

    def energies_mwh(self, positions: np.ndarray) -> np.ndarray:
        """Over the lifetime: under optimal control, and with passive damping tuned to each sea state."""
        controller, excitation = self.dynamics(positions)
        optimal = [np.mean([controller.solve(excitation * sea[:, None]).power_w for sea in seas]) for seas in self.seas]
        damping = self.absorber.damping[:, None, :, None]
        velocity = np.linalg.solve(controller.impedance + damping * np.eye(len(positions)), excitation[..., None])
        passive = (damping * np.square(np.abs(velocity * self.seas[:, 0, :, None, None]))).sum(axis=(1, 2, 3)) / 2
        return (
            np.array([optimal, passive])
            @ self.climate.weight
            * self.climate.hours_per_year
            * self.study.lifetime_years
            / 1e6
        )

    @cached_property
    def alone_mwh(self) -> np.ndarray:
        return self.energies_mwh(ORIGIN)

    def appraise(self, outer: float, inner: float, heading_deg: float) -> dict[str, Any]:
        layout, gaps = self.layout(outer, inner, heading_deg), (outer, inner, inner, outer)
        mooring_eur = mooring_cost(gaps, self.diameter_m, self.costs)
        lease_eur = lease_cost(gaps, self.diameter_m, self.costs)
        found: dict[str, Any] = {"d12_diameters": outer, "d23_diameters": inner, "x": layout[:, 0], "y": layout[:, 1]}
        found |= {"mooring_eur": mooring_eur, "lease_eur": lease_eur, "cost_eur": mooring_eur + lease_eur}
        for prefix, energy, alone in zip(("", "passive_"), self.energies_mwh(layout), self.alone_mwh):
            found |= {
                f"{prefix}lcoe": found["cost_eur"] / energy,
                f"{prefix}q": energy / (len(layout) * alone),
                f"{prefix}energy_mwh": energy,
            }
        return found
