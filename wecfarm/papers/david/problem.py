"""An array of submerged three-tether devices, and its four objectives (David et al., Eqs. 11-21)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import block_diag

from wecfarm.energy.hydro.array import coefficients, plane_waves
from wecfarm.energy.hydro.flat import FlatArray
from wecfarm.energy.hydro.power import ORIGIN, impedance, mean_power_kw
from wecfarm.errors import InputError
from wecfarm.papers.david import costs as anchors
from wecfarm.papers.david.pto import Ports, best_setting, reduce_to_ports
from wecfarm.papers.david.settings import AnchorCosts, Tethered
from wecfarm.papers.david.tethers import Tethers

HEAVE = 2


@dataclass(frozen=True)
class TetheredLayout:
    """The first four are the objectives. They and `cost` are relative to devices alone."""

    inverse_q: float
    cable: float
    anchors: float
    load: float
    cost: float
    cost_eur: float
    anchor_count: int
    layout: list[list[float]]
    orientation: list[float]
    device_kw: list[float]
    stiffness_n_per_m: list[float]
    damping_n_s_per_m: list[float]


@dataclass(frozen=True, eq=False)
class Response:
    """At one `setting` of springs and dampers (2, devices): each device's mean power, and each anchor's load."""

    setting: np.ndarray
    device_kw: np.ndarray
    loads_n: np.ndarray
    feasible: bool


@dataclass(frozen=True, eq=False)
class TetheredProblem:
    array: FlatArray
    tethers: Tethers
    study: Tethered
    costs: AnchorCosts

    @property
    def bounds(self) -> np.ndarray:
        return np.sort([self.study.stiffness_n_per_m, self.study.damping_n_s_per_m])

    @cached_property
    def heave_limit(self) -> float | None:
        """The largest heave amplitude in a wave of 1 m (Eq. 14)."""
        return self.study.heave_limit_m and self.study.heave_limit_m * 2 * np.sqrt(2) / self.array.climate.hs_m.max()

    @cached_property
    def alone(self) -> Response:
        """One device at its best setting, which the objectives are measured against."""
        ports = self.ports(ORIGIN, np.zeros(1))
        starts = [
            np.array([[spring], [damper]])
            for spring in np.geomspace(self.bounds[0, 0], self.bounds[0, 1], 4)
            for damper in self.bounds[1]
        ]
        settings = [best_setting(ports, start, self.bounds, self.heave_limit) for start in starts]
        responses = [self._respond(ports, setting, np.eye(3), None) for setting in settings]
        responses = [response for response in responses if response.feasible]
        if not responses:
            raise InputError(
                "study.heave_limit_m: no spring and damper in their ranges keep a device within it. "
                "Raise it, or widen them."
            )
        return max(responses, key=lambda response: response.device_kw.sum())

    @cached_property
    def alone_eur(self) -> float:
        return anchors.cost_metric(self.alone.loads_n, 0, self.costs)

    def ports(self, positions: np.ndarray, orientation: np.ndarray) -> Ports:
        body, devices = self.array.absorber.body, np.eye(len(positions))
        found = coefficients(
            body, positions, plane_waves(body, positions, self.array.headings), self.array.absorber.hydro.cutoff_m
        )
        moored = (
            impedance(body, found)
            + 1j * np.kron(devices, self.tethers.geometric_stiffness()) / body.omega[:, None, None]
        )
        heave = np.kron(devices, np.equal(self.tethers.motions, HEAVE)[:, None])
        squares = np.tensordot(self.array.climate.weight, self.array.squares, 1)
        return reduce_to_ports(
            body.omega,
            moored,
            found.excitation,
            block_diag(*self.tethers.stretch(orientation)),
            heave,
            devices.repeat(3, axis=0),
            squares,
        )

    def solutions(
        self, positions: np.ndarray, orientation: np.ndarray, rng: np.random.Generator
    ) -> list[TetheredLayout]:
        """The layout with its most productive setting and with random ones, where they keep the heave limit."""
        count, alone, ports = len(positions), self.alone, self.ports(positions, orientation)
        settings = [best_setting(ports, alone.setting.repeat(count, axis=1), self.bounds, self.heave_limit)]
        settings += [rng.uniform(*self.bounds.T)[:, None].repeat(count, axis=1) for _ in range(self.study.random_ptos)]
        sharing = anchors.shared_anchors(self.tethers.anchors(positions, orientation))
        _, cable_m = anchors.spanning_tree(np.vstack([anchors.substation(positions), positions]))
        cap_n = self.study.load_cap and self.study.load_cap * (alone.loads_n.max() - self._static_n)
        solutions = []
        for response in (self._respond(ports, setting, sharing, cap_n) for setting in settings):
            q = float(response.device_kw.mean() / alone.device_kw[0])
            if not response.feasible or q <= 0:
                continue
            cost_eur = anchors.cost_metric(response.loads_n, cable_m, self.costs)
            solution = TetheredLayout(
                inverse_q=1 / q,
                cable=cable_m / (count * self.study.sharing_distance_m),
                anchors=len(sharing) / (3 * count),
                load=float(response.loads_n.max() / alone.loads_n.max()),
                cost=cost_eur / (count * self.alone_eur),
                cost_eur=cost_eur,
                anchor_count=len(sharing),
                layout=positions.tolist(),
                orientation=orientation.tolist(),
                device_kw=response.device_kw.tolist(),
                stiffness_n_per_m=response.setting[0].tolist(),
                damping_n_s_per_m=response.setting[1].tolist(),
            )
            solutions.append(solution)
        return solutions

    @property
    def _static_n(self) -> float:
        return self.tethers.pretension_n * np.cos(self.tethers.angle)

    def _respond(self, ports: Ports, setting: np.ndarray, sharing: np.ndarray, cap_n: float | None) -> Response:
        """An anchor's load is its vertical design load, in which its tethers add in phase."""
        climate, strokes = self.array.climate, ports.strokes(setting)
        vertical = sharing @ (ports.stiffness(setting) * strokes) * np.cos(self.tethers.angle)
        variance = np.tensordot(self.array.squares, np.square(np.abs(vertical)), ([1, 2], [0, 2])) / 2
        power = np.tensordot(self.array.squares, ports.groups.T @ ports.port_power(setting, strokes), ([1, 2], [0, 2]))
        loads_n = anchors.return_load(variance, climate.weight, climate.tp_s, self.study.return_years)
        if cap_n:  # A device stops producing in a sea that would pass the cap on one of its anchors.
            power *= (anchors.short_term_load(variance, climate.tp_s) >= cap_n) @ sharing @ ports.groups == 0
            loads_n = np.minimum(loads_n, cap_n)
        device_kw = mean_power_kw(power, climate.weight, self.array.rated_kw)
        feasible = self.heave_limit is None or bool(np.abs(ports.watched(setting, strokes)).max() <= self.heave_limit)
        return Response(setting, device_kw, loads_n + self._static_n * sharing.sum(axis=1), feasible)
