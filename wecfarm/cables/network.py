"""A park's cables. Costs, maps, warnings and GIS files all read this one object."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Literal

import numpy as np
import shapely

from wecfarm.cables.clearance import Moorings
from wecfarm.display import Shown
from wecfarm.geo.areas import Areas
from wecfarm.site.model import Site
from wecfarm.site.park import Park
from wecfarm.site.violations import Violation

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Kind = Literal["array", "export"]


@dataclass(frozen=True, eq=False)
class Cable:
    """One cable. The attributes from `type` on are filled by a `Tree`.

    Attributes:
        kind: "array" or "export".
        path: Its course in metres, from the end nearer to the hub; shape (points, 2).
        length_m: The length of that path on the map.
        load: The number of devices whose power it carries.
        parent: The index of the device at which it starts, or None if it starts at a hub.
        type: Its voltage and rating, in words.
        count: How many cables of that type lie side by side.
        bought_m, eur: The length of them all with overbuild, and its price.
        riser_m, riser_eur: The length with overbuild of the riser to the device at its end, and its price.
        burial_eur: The cost of burying it.
        junction_eur: The price of a junction box at the device at its end, if three or more cables meet there.
    """

    kind: Kind
    path: np.ndarray
    length_m: float
    load: int
    parent: int | None = None
    type: str = ""
    count: int = 1
    bought_m: float = 0.0
    eur: float = 0.0
    riser_m: float = 0.0
    riser_eur: float = 0.0
    burial_eur: float = 0.0
    junction_eur: float = 0.0


@dataclass(frozen=True, eq=False, repr=False)
class CableNetwork(Shown):
    """The cables of a park.

    Attributes:
        hubs: Where the array cables meet, in metres; shape (hubs, 2).
        hub_of: The hub of each device; shape (devices,).
        cables: An array cable to each device, then any export cables. Each has a `kind` ("array" or "export"),
            a `path` of shape (points, 2), a `length_m`, and a `load`: the devices whose power it carries.
        anchors: Those that a `Tree` keeps clear of, with each mooring turned as it needs; shape (devices, legs, 2).
    """

    hubs: np.ndarray
    hub_of: np.ndarray
    cables: tuple[Cable, ...]
    anchors: np.ndarray | None = None

    @property
    def paths(self) -> list[np.ndarray]:
        """The course of each cable in metres, as [[x, y], ...]."""
        return [cable.path for cable in self.cables]

    @cached_property
    def array_m(self) -> float:
        """The length of the cables within the park, in metres."""
        return float(np.sum([cable.length_m for cable in self.cables if cable.kind == "array"]))

    @cached_property
    def export_m(self) -> float:
        """The length of the cables to shore, in metres."""
        return sum(cable.length_m for cable in self.cables if cable.kind == "export")

    @property
    def length_m(self) -> float:
        """The length of all cables, in metres."""
        return self.array_m + self.export_m

    def plot(self, axes: "Axes | None" = None) -> "Axes":
        """Draw the cables and hubs on `axes`, or in a new figure. Returns the axes."""
        from wecfarm.plotting.notebook import plot_network

        return plot_network(self, f"{self.length_m:,.0f} m of cable", axes)

    # The rest is not public.

    @cached_property
    def devices(self) -> np.ndarray:
        return np.array([cable.path[-1] for cable in self.cables if cable.kind == "array"])

    @property
    def junctions(self) -> np.ndarray:
        """The devices at which three or more cables meet."""
        return np.flatnonzero(np.bincount([cable.parent for cable in self.cables if cable.parent is not None]) > 1)

    def _facts(self) -> dict[str, str]:
        return {"hubs": f"{len(self.hubs)}", "array": f"{self.array_m:,.0f} m", "export": f"{self.export_m:,.0f} m"}


@dataclass(frozen=True, eq=False)
class CableBounds:
    """Lengths that no network falls below, in terms that the kernels know. With the centroid c and nearest landing S:

    array cables >= array_m + star_share * sum |x - c|,    export cables >= export_m + shore_share * |c - S|

    Both together are longer by at least the least `beyond_m` (y, x) of the devices' nodes.
    `exact` says that these are the lengths, and `lossless` that the cables lose no energy.
    """

    hubs: int = 1
    array_m: float = 0.0
    star_share: float = 0.0
    export_m: float = 0.0
    shore_share: float = 0.0
    exact: bool = False
    beyond_m: np.ndarray | None = None
    lossless: bool = True


@dataclass(frozen=True, eq=False)
class RouteRates:
    """What a search needs to estimate a routed network. Rates are for a metre on the map, and losses in MWh a year."""

    array_eur_per_m: np.ndarray  # by the number of devices that a cable carries
    array_loss_per_m: np.ndarray
    export_eur_per_m: float
    export_loss_per_m: float
    burial_eur_per_m: np.ndarray  # (y, x)
    least_burial_eur_per_m: float
    shore_m: np.ndarray  # (y, x): the length of the cables from there to shore, through the hub if that is fixed
    shore_eur: np.ndarray  # (y, x): their cost with burial, and that of any built cables
    passable: np.ndarray  # (y, x): where array cables may lie


class CableLayout(ABC):
    """A way to wire a park."""

    @abstractmethod
    def route(self, park: Park, layout: np.ndarray) -> CableNetwork: ...

    @abstractmethod
    def bounds(self, park: Park) -> CableBounds: ...

    @abstractmethod
    def describe(self) -> str:
        """A sentence for the report."""

    def route_rates(self, park: Park) -> RouteRates | None:
        """None for straight cables."""
        return None

    def valuing_losses_by(self, park_eur: Callable[[Park], float]) -> "CableLayout":
        """The same, for a park whose present cost without cables and moorings is `park_eur`."""
        return self

    @property
    def built(self) -> CableNetwork | None:
        """The network of the devices that stand already. They come first in every layout."""
        return None

    @property
    def keeps_clearances(self) -> bool:
        return False

    def clearing(self, moorings: Moorings | None) -> "CableLayout":
        """The same, kept clear of these moorings if it can do that."""
        return self

    def room(self, site: Site, spacing_m: float, radius_m: np.ndarray | None) -> dict[str, np.ndarray]:
        """The nodes (y, x) that leave room for cables, hub and built devices, by the cause of having none."""
        return {}

    def violations(self, park: Park, network: CableNetwork) -> list[Violation]:
        return []

    def resized(self, park: Park, network: CableNetwork) -> CableNetwork:
        """The same routes, for devices of this park's rating."""
        return network

    def with_fixed_choices(self, park: Park) -> "CableLayout":
        """Cables that are chosen as they are now, whatever becomes of the other costs."""
        return self

    def reachable(self, site: Site, areas: Areas) -> np.ndarray | None:
        """The nodes (y, x) from which a cable can reach a landing, or None for all. An InputError if none can."""
        return None

    def loss_mwh(self, park: Park, network: CableNetwork, device_mwh: np.ndarray) -> float:
        """The energy that the cables lose in a year, of what each device yields."""
        return 0.0

    def network_warnings(self, park: Park, network: CableNetwork) -> list[str]:
        """What a user should know of this network."""
        return cable_warnings(park, network)


def cable_warnings(park: Park, network: CableNetwork) -> list[str]:
    warnings = []
    for kind, name in (("export", "The export cable"), ("array", "An array cable")):
        lines = shapely.MultiLineString([cable.path for cable in network.cables if cable.kind == kind])
        if any(_crosses_land(park, line) for line in lines.geoms):
            warnings.append(f"{name} crosses land: it is costed as a straight line.")
        if lines.intersects(park.areas.cable_obstacles):
            warnings.append(f"{name} crosses an exclusion: it is costed as a straight line.")
    return warnings


def _crosses_land(park: Park, line: shapely.LineString) -> bool:
    """Land with sea beyond it. The shore that a cable ends on does not count."""
    grid = park.grid
    count = min(int(2 * line.length / min(grid.dx, grid.dy)) + 2, 100_000)
    points = shapely.get_coordinates(shapely.line_interpolate_point(line, np.linspace(0, line.length, count)))
    wet = park.site.wet.flat[grid.nearest_nodes(points[grid.contains(points)])]
    return bool((~np.trim_zeros(wet, "b")).sum() > 2)
