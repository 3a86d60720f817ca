"""A routed network: a tree of array cables to one hub, and an export cable by the shortest sea path."""

import dataclasses
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from weakref import WeakKeyDictionary

import numpy as np
import scipy

from wecfarm.cables.burial import burial_eur, burial_layer
from wecfarm.cables.electrical import Circuit, circuits_for
from wecfarm.cables.hub import HubSearch
from wecfarm.cables.network import Cable, CableBounds, CableLayout, CableNetwork, Kind, RouteRates
from wecfarm.cables.route_warnings import route_warnings
from wecfarm.cables.sea import Sea, sea_of
from wecfarm.cables.waters import length_m
from wecfarm.errors import InputError
from wecfarm.geo.areas import Areas
from wecfarm.settings.base import Amount, Checked, Positive, Rate, Share, like
from wecfarm.settings.cables import Cables, Prices, Ratings, Resistances, RiserRatio, Voltage, check_types
from wecfarm.settings.costs import Costs
from wecfarm.site.model import Site
from wecfarm.site.park import SPACING_TOLERANCE_M, Park

_KEPT_LAYOUTS = 256
# Sea distances are exact but for the hair by which corners are moved.
_SHORE_TOLERANCE_M = 0.1
# The k devices nearest to any point are together at least this many spacings from it, for k = 0 to 5: three at the
# corners of a triangle, a fourth no nearer than in a square, a fifth than in a pentagon. Each further one adds 1.
_LEAST_FEEDERS = (0.0, 0.0, 1.0, 1.732, 1.732 + 0.707, 1.732 + 0.707 + 0.85)


@dataclass
class _Prepared:
    """What a tree has worked out for a park. It stays in its process, so a `Tree` is light to send."""

    hub_nodes: np.ndarray
    typical_mwh: float
    loss_eur_per_mwh: float
    networks: dict[bytes, CableNetwork] = field(default_factory=dict)


_prepared: WeakKeyDictionary[Park, WeakKeyDictionary["Tree", _Prepared]] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class Tree(CableLayout, Checked):
    """Array cables in a tree without crossings, a hub where it costs least, and an export cable round land.

    Array cables stay inside the lease, and all cables avoid exclusions. Each is of the type that carries the rated
    power of its devices for the least price and losses. The arguments are the `cables` keys, but for the last two.
    Given as a problem's `cables`, it also prices them, in place of the cost model's own rates.
    Default prices, overbuild and risers are those of NREL's SAM; the other defaults are our assumptions.

    Args:
        array_kv, export_kv: The voltage between phases, in kV.
        array_mw, export_mw: The power that each type of cable carries, in MW. The largest array type limits the
            devices on a feeder. Export cables are laid side by side if need be.
        array_ohm_per_km, export_ohm_per_km: The resistance of one conductor of each type, in ohm/km.
        array_usd_per_m, export_usd_per_m: The price of each type, in USD/m. By default 162.81 + 4.40 x its MW.
        power_factor: The real power over the apparent power.
        loss_eur_per_mwh: The present value of a MWh lost every year. It guides the choice of tree, hub and types, and
            is not charged: the loss itself comes off the energy. With 0, the cheapest cables are chosen. By default it
            is the present cost of the park without cables and moorings, over its yearly energy.
        overbuild: The share of cable that is bought beyond its length on the map.
        riser_depths: The length of each device's riser over its depth.
        hub_clearance_m: The least distance from the hub to a device, in metres. By default half the spacing.
        eur_per_usd: The exchange rate.
        burial_eur_per_m: The cost of burying a metre of route at each node; shape (y, x). It is copied, and a NaN
            takes the nearest value.
    """

    array_kv: Voltage = like(Cables, "array_kv")
    array_mw: Ratings = like(Cables, "array_mw")
    array_ohm_per_km: Resistances = like(Cables, "array_ohm_per_km")
    array_usd_per_m: Prices | None = like(Cables, "array_usd_per_m")
    export_kv: Voltage = like(Cables, "export_kv")
    export_mw: Ratings = like(Cables, "export_mw")
    export_ohm_per_km: Resistances = like(Cables, "export_ohm_per_km")
    export_usd_per_m: Prices | None = like(Cables, "export_usd_per_m")
    power_factor: Share = like(Cables, "power_factor")
    loss_eur_per_mwh: Amount | None = like(Cables, "loss_eur_per_mwh")
    overbuild: Rate = like(Cables, "overbuild")
    riser_depths: RiserRatio = like(Cables, "riser_depths")
    hub_clearance_m: Amount | None = like(Cables, "hub_clearance_m")
    eur_per_usd: Positive = like(Costs, "eur_per_usd")
    burial_eur_per_m: np.ndarray | None = field(default=None, repr=False)
    _park_eur: Callable[[Park], float] | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        super().__post_init__()
        check_types(self)
        if self.burial_eur_per_m is not None:
            object.__setattr__(self, "burial_eur_per_m", burial_layer(self.burial_eur_per_m))

    # The rest serves the problem, and is not public.

    def route(self, park: Park, layout: np.ndarray) -> CableNetwork:
        order = np.lexsort(layout.T)
        devices, networks = np.ascontiguousarray(layout[order], dtype=float), self._prepared(park).networks
        network = networks.pop(devices.tobytes(), None) or self._network(park, devices)
        networks[devices.tobytes()] = network
        if len(networks) > _KEPT_LAYOUTS:
            del networks[next(iter(networks))]
        cables = [
            cable if cable.parent is None else dataclasses.replace(cable, parent=int(order[cable.parent]))
            for cable in (network.cables[place] for place in np.argsort(order))
        ]
        return CableNetwork(network.hubs.copy(), np.zeros(len(layout), int), (*cables, network.cables[-1]))

    def bounds(self, park: Park) -> CableBounds:
        nearest = min(park.devices, len(_LEAST_FEEDERS) - 1)
        spacings = park.devices - nearest + _LEAST_FEEDERS[nearest]
        shore_m, hub_nodes = self.least_shore_m(park), self.hub_nodes(park)
        array_m = spacings * max(park.spacing_m - SPACING_TOLERANCE_M, 0)
        export_m = float(shore_m[hub_nodes].min()) if hub_nodes.any() else 0.0
        # A hub that stands further than a spacing from all devices lengthens the array cables by what it saves.
        beyond_m = np.clip(shore_m - park.spacing_m - export_m, 0, 1e9)
        return CableBounds(array_m=array_m, export_m=export_m, beyond_m=beyond_m, lossless=False)

    def describe(self) -> str:
        return (
            f"Array cables at {self.array_kv:g} kV form a tree without crossings, to a hub placed where the cables "
            f"cost least. The export cable, at {self.export_kv:g} kV, takes the shortest sea path to a landing."
        )

    def reachable(self, site: Site, areas: Areas) -> np.ndarray:
        sea = sea_of(site, areas)
        if not sea.leased.any() and (site.wet & areas.allows(*site.grid.mesh())).any():
            raise InputError(
                "No sea path reaches a landing: land, or exclusions that forbid cables, cut off all the water in "
                "which devices may stand. Leave a corridor through the exclusions, or use another landing."
            )
        return np.isfinite(sea.shore_m)

    def loss_mwh(self, park: Park, network: CableNetwork, device_mwh: np.ndarray) -> float:
        *array, export = network.cables
        hours, total_mwh, riser = park.site.hours_per_year, float(np.sum(device_mwh)), self._circuit(park, "array", 1)
        carried_mwh, loss_mwh = np.append(device_mwh, total_mwh), 0.0
        for index in [*np.argsort([cable.load for cable in array]), len(array)]:
            cable = network.cables[index]
            per_m = self._circuit(park, cable.kind, cable.load).loss_mwh_per_m(carried_mwh[index], hours)
            loss_mwh += (1 + self.overbuild) * cable.length_m * per_m
            if cable is not export:
                loss_mwh += cable.riser_m * riser.loss_mwh_per_m(device_mwh[index], hours)
            if cable.parent is not None:
                carried_mwh[cable.parent] += carried_mwh[index]
        if loss_mwh >= total_mwh > 0:
            raise InputError(
                "The cables would lose all the energy. Raise cables.array_kv or cables.export_kv, or check that "
                "the resistances are in ohm/km."
            )
        return loss_mwh

    def network_warnings(self, park: Park, network: CableNetwork) -> list[str]:
        device_mwh = park.energy_mwh.flat[park.nodes(np.array([path[-1] for path in network.paths[:-1]]))]
        lost = self.loss_mwh(park, network, device_mwh) / max(device_mwh.sum(), 1e-9)
        return route_warnings(sea_of(park.site, park.areas), network, self._clearance_m(park), _berth_m(park), lost)

    def route_rates(self, park: Park) -> RouteRates:
        burial = np.zeros(park.grid.shape) if self.burial_eur_per_m is None else self.burial_eur_per_m
        rates = *self.array_rates(park), *self.export_rates(park)
        return RouteRates(*rates, burial, self._sea(park).shore_m, self.passable(park))

    def valuing_losses_by(self, park_eur: Callable[[Park], float]) -> "Tree":
        if self.loss_eur_per_mwh is not None or park_eur == self._park_eur:
            return self
        return dataclasses.replace(self, _park_eur=park_eur)

    def with_fixed_choices(self, park: Park) -> "Tree":
        return dataclasses.replace(self, loss_eur_per_mwh=self._prepared(park).loss_eur_per_mwh)

    def shore_m(self, park: Park) -> np.ndarray:
        """The length of the export cable from a hub on each node (y, x); inf where there is no sea path."""
        return sea_of(park.site, park.areas).shore_m

    def least_shore_m(self, park: Park) -> np.ndarray:
        """As `shore_m`, but never above that length."""
        return np.maximum(self.shore_m(park) - _SHORE_TOLERANCE_M, 0)

    def passable(self, park: Park) -> np.ndarray:
        """The nodes (y, x) on which array cables may lie. They leave the lease only to join its separate parts."""
        sea = sea_of(park.site, park.areas)
        positions = park.grid.points(np.flatnonzero(park.allowed & sea.leased))
        if any(part.holds(positions).all() for part in sea.lease_parts):
            return sea.leased.copy()
        return np.isfinite(sea.shore_m)

    def hub_nodes(self, park: Park) -> np.ndarray:
        """The nodes (y, x) on which the hub of a feasible layout can be: in the lease, and near an allowed node."""
        return self._prepared(park).hub_nodes

    def capacity(self, park: Park) -> int:
        """The most devices on one array cable."""
        return max(int(1000 * max(self.array_mw) / park.rated_kw + 1e-9), 1)

    def array_rates(self, park: Park) -> tuple[np.ndarray, np.ndarray]:
        """EUR, and MWh lost a year, for a metre on the map, by load from 0 to all devices. Burial is left out."""
        rates = [(0.0, 0.0)] + [self._rates(park, "array", load) for load in range(1, park.devices + 1)]
        eur_per_m, loss_mwh_per_m = np.array(rates).T.copy()
        return eur_per_m, loss_mwh_per_m

    def export_rates(self, park: Park) -> tuple[float, float]:
        """As `array_rates`, for the export cable."""
        return self._rates(park, "export", park.devices)

    def riser_eur_per_depth_m(self, park: Park) -> float:
        return self.riser_depths * self._rates(park, "array", 1)[0]

    def _sea(self, park: Park) -> Sea:
        """A landing's onshore line counts as the length of export cable that costs as much, beyond the cheapest's."""
        sea, eur = sea_of(park.site, park.areas), park.site.onshore_eur
        if eur is None or eur.min() == eur.max():
            return sea
        return sea.with_surcharges((eur - eur.min()) / self.export_rates(park)[0])

    def _circuit(self, park: Park, kind: Kind, load: int) -> Circuit:
        if kind == "array":
            types = self.array_kv, self.array_mw, self.array_ohm_per_km, self.array_usd_per_m
        else:
            types = self.export_kv, self.export_mw, self.export_ohm_per_km, self.export_usd_per_m
        prepared = self._prepared(park)
        flow = load * prepared.typical_mwh, park.site.hours_per_year
        return min(
            circuits_for(load * park.rated_kw / 1000, *types, self.eur_per_usd, self.power_factor),
            key=lambda circuit: circuit.eur_per_m + prepared.loss_eur_per_mwh * circuit.loss_mwh_per_m(*flow),
        )

    def _rates(self, park: Park, kind: Kind, load: int) -> tuple[float, float]:
        circuit = self._circuit(park, kind, load)
        loss_mwh_per_m = circuit.loss_mwh_per_m(load * self._prepared(park).typical_mwh, park.site.hours_per_year)
        return (1 + self.overbuild) * circuit.eur_per_m, (1 + self.overbuild) * loss_mwh_per_m

    def _clearance_m(self, park: Park) -> float:
        return park.spacing_m / 2 if self.hub_clearance_m is None else self.hub_clearance_m

    def _reach_m(self, park: Park) -> float:
        return self._clearance_m(park) + math.hypot(park.grid.dx, park.grid.dy)

    def _prepared(self, park: Park) -> _Prepared:
        by_tree = _prepared.setdefault(park, WeakKeyDictionary())
        if self not in by_tree:
            grid = park.grid
            if self.burial_eur_per_m is not None and self.burial_eur_per_m.shape != grid.shape:
                raise InputError(
                    f"burial_eur_per_m has the shape {self.burial_eur_per_m.shape}. "
                    f"Give a value for each node, in the site's shape (y, x) = {grid.shape}."
                )
            # A device may stand half a cell from its node.
            reach_m = self._reach_m(park) + math.hypot(grid.dx, grid.dy) / 2 + SPACING_TOLERANCE_M
            near = scipy.ndimage.distance_transform_edt(~park.allowed, sampling=(grid.dy, grid.dx)) <= reach_m
            typical_mwh = float(park.energy_mwh[park.allowed].mean())
            value = self.loss_eur_per_mwh
            if value is None:
                park_eur = self._park_eur(park) if self._park_eur else 0.0
                value = max(park_eur, 0.0) / (park.devices * typical_mwh)
            by_tree[self] = _Prepared(near & sea_of(park.site, park.areas).leased, typical_mwh, value)
        return by_tree[self]

    def _network(self, park: Park, devices: np.ndarray) -> CableNetwork:
        count, weights = len(devices), np.array([1, self._prepared(park).loss_eur_per_mwh])
        array_rates = [(0.0, 0.0)] + [self._rates(park, "array", load) for load in range(1, count + 1)]
        wiring, paths = HubSearch(
            sea=self._sea(park),
            devices=devices,
            hub_nodes=self.hub_nodes(park),
            reach_m=self._reach_m(park),
            clearance_m=max(self._clearance_m(park), SPACING_TOLERANCE_M),
            berth_m=_berth_m(park),
            capacity=self.capacity(park),
            array_eur_per_m=(weights * array_rates).sum(axis=1),
            export_eur_per_m=float((weights * self._rates(park, "export", count)).sum()),
            burial_eur_per_m=self.burial_eur_per_m,
        ).best()
        depths_m = park.site.depth.flat[park.nodes(devices)].astype(float)
        cables = [
            dataclasses.replace(
                self._cable(park, "array", path, int(load)),
                parent=None if parent == count else int(parent),
                riser_m=(1 + self.overbuild) * self.riser_depths * float(depth_m),
                riser_eur=self.riser_eur_per_depth_m(park) * float(depth_m),
            )
            for path, parent, load, depth_m in zip(paths, wiring.parents, wiring.loads, depths_m)
        ]
        export = self._cable(park, "export", wiring.export, count)
        return CableNetwork(np.array([wiring.hub]), np.zeros(count, int), (*cables, export))

    def _cable(self, park: Park, kind: Kind, path: np.ndarray, load: int) -> Cable:
        circuit = self._circuit(park, kind, load)
        path.flags.writeable = False
        with_slack_m = (1 + self.overbuild) * length_m(path)
        return Cable(
            kind,
            path,
            length_m(path),
            load,
            type=circuit.name,
            count=circuit.count,
            bought_m=circuit.count * with_slack_m,
            eur=circuit.eur_per_m * with_slack_m,
            burial_eur=float(burial_eur(park.grid, self.burial_eur_per_m, [path])[0]),
        )


def _berth_m(park: Park) -> float:
    """How far a cable keeps from a device that it does not serve."""
    return min(max(park.device.diameter_m, park.spacing_m / 6), park.closest_m / 3)
