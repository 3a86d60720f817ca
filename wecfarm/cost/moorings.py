"""Catenary moorings, sized at each node from its depth and its extreme waves."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np
import shapely

from wecfarm.cables.network import CableNetwork
from wecfarm.cost import chain
from wecfarm.cost.footprint import anchor_points, fitted_bearings, leg_lines, legs_are_clear
from wecfarm.cost.terms import CostTerm, SeparableCost
from wecfarm.errors import InputError
from wecfarm.geo.areas import Areas
from wecfarm.geo.grid import as_map
from wecfarm.settings.base import Amount, Checked, Positive, Rate, like
from wecfarm.settings.costs import Costs
from wecfarm.settings.moorings import Bearing, Factor, LegCount, Load, Mooring, SafetyFactor, SomeShare, WaveHeight
from wecfarm.site.model import Site
from wecfarm.site.park import Park
from wecfarm.waves.spectrum import mean_direction

HEAVY_MM = 150
_NO_CHAIN = (
    "The water is too shallow for mooring.least_offset_hs, or too deep for mooring.max_radius_m, "
    "or mooring.load_kn is too high."
)


@dataclass(frozen=True, eq=False)
class Legs:
    """The mooring of a device on each node. Arrays have the shape (y, x), and their numbers are NaN on land.

    Attributes:
        length_m, diameter_mm, chain_kg: The chain of one leg.
        tension_kn: Its tension at the device, under the node's design load.
        radius_m: From the device at rest to an anchor.
        offset_m: How far the device moves from rest to the design load.
        anchor_kg: One anchor, in sand.
        bearing_deg: From the device to its first anchor, clockwise from north.
        cost_eur: The device's whole mooring.
        holds: Whether any chain will do. If not, the figures are those of the heaviest.
        fits: Whether it holds, and its legs lie on the site's sea, inside the lease and out of exclusions.
    """

    length_m: np.ndarray
    diameter_mm: np.ndarray
    chain_kg: np.ndarray
    tension_kn: np.ndarray
    radius_m: np.ndarray
    offset_m: np.ndarray
    anchor_kg: np.ndarray
    bearing_deg: np.ndarray
    cost_eur: np.ndarray
    holds: np.ndarray
    fits: np.ndarray


@dataclass(frozen=True, eq=False)
class Catenary(Checked):
    """Legs of chain to drag anchors. Each node gets the lightest chain that is strong, soft and short enough.

    Given as a problem's `moorings`, it also prices them, in place of the cost model's own rate.
    All but the last two arguments are the `mooring` keys. The sizing is quasi-static, and serves to compare places.

    Args:
        leg_count: The legs of a device, evenly spread.
        load_kn, design_hs_m: The horizontal load on one leg in kN, in a storm of this Hs in metres.
        load_exponent: The load grows as the node's extreme Hs to this power.
        least_load_share: The share of `load_kn` that is left in any shelter.
        least_offset_hs: How far a leg must give between rest and the design load, in extreme Hs.
        max_radius_m: The furthest that an anchor may lie from its device, in metres.
        extreme_hs_m: The extreme Hs on every node. By default the site's, or `design_hs_m` if it has none.
        bearing_deg: From a device to its first anchor, clockwise from north. By default into the waves.
        chain_safety, anchor_safety: The breaking load over the tension, and the holding power over the load.
        chain_usd_per_kg, anchor_usd_per_kg: Their prices in USD/kg.
        connector_share: The connectors' cost as a share of the chain's.
        installation_eur: The cost of laying one leg, in EUR.
        eur_per_usd: The exchange rate.
        anchor_factor: A factor on the price of an anchor that lies on each node; shape (y, x).
    """

    leg_count: LegCount = like(Mooring, "leg_count")
    load_kn: Load = like(Mooring, "load_kn")
    design_hs_m: WaveHeight = like(Mooring, "design_hs_m")
    load_exponent: Factor = like(Mooring, "load_exponent")
    least_load_share: SomeShare = like(Mooring, "least_load_share")
    least_offset_hs: Factor = like(Mooring, "least_offset_hs")
    max_radius_m: Positive | None = like(Mooring, "max_radius_m")
    extreme_hs_m: WaveHeight | None = like(Mooring, "extreme_hs_m")
    bearing_deg: Bearing | None = like(Mooring, "bearing_deg")
    chain_safety: SafetyFactor = like(Mooring, "chain_safety")
    anchor_safety: SafetyFactor = like(Mooring, "anchor_safety")
    chain_usd_per_kg: Amount = like(Mooring, "chain_usd_per_kg")
    anchor_usd_per_kg: Amount = like(Mooring, "anchor_usd_per_kg")
    connector_share: Rate = like(Mooring, "connector_share")
    installation_eur: Amount = like(Mooring, "installation_eur")
    eur_per_usd: Positive = like(Costs, "eur_per_usd")
    anchor_factor: np.ndarray | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.anchor_factor is not None:
            object.__setattr__(self, "anchor_factor", as_map(self.anchor_factor, "anchor_factor"))

    # The rest serves the problem and the report, and is not public.

    def legs(self, site: Site, areas: Areas | None = None) -> Legs:
        """The mooring on each node. The legs turn to fit `areas`, by default the site's; pass `park.areas`."""
        areas = site.areas if areas is None else areas
        inputs = site.depth, site.grid, site.extreme_hs, site.climate, areas.lease, areas.exclusions
        known, legs = vars(self).get("_last", ((), None))
        if legs is None or any(now is not then for now, then in zip(inputs, known)):
            legs = self._sized(site, areas)
            vars(self)["_last"] = inputs, legs
        return legs

    def allowed(self, site: Site, areas: Areas) -> np.ndarray:
        """The nodes (y, x) where a chain holds, and all legs lie at sea, inside the lease and out of exclusions."""
        return self.legs(site, areas).fits.copy()

    def anchors(self, park: Park, layout: np.ndarray) -> np.ndarray:
        """The anchors of devices at `layout`, in the site's metres; shape (devices, legs, 2)."""
        legs, nodes = self.legs(park.site, park.areas), park.nodes(layout)
        points = np.asarray(layout, dtype=float)
        return anchor_points(points, legs.radius_m.flat[nodes], legs.bearing_deg.flat[nodes], self.leg_count)

    def __getstate__(self) -> dict[str, Any]:
        """The maps of the last site are large, and quick to make again."""
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def refusal(self, site: Site, areas: Areas, candidates: np.ndarray) -> str:
        """Why no device can be moored on the `candidates` (y, x): nodes that pass all other constraints."""
        legs = self.legs(site, areas)
        if not (holding := legs.holds & candidates).any():
            return (
                f"mooring=catenary: no chain up to {chain.SIZES_MM[-1]} mm moors the device on any allowed node. "
                f"{_NO_CHAIN}"
            )
        return (
            f"mooring=catenary: anchors lie at least {legs.radius_m[holding].min():.0f} m from their device, and on no "
            "allowed node do all legs stay on the site's sea, inside the lease and out of exclusions. "
            "Lower mooring.max_radius_m, or widen the area."
        )

    def layout_warnings(self, park: Park, layout: np.ndarray) -> list[str]:
        """What a user should know of these devices' moorings."""
        legs, layout = self.legs(park.site, park.areas), np.asarray(layout, dtype=float)
        anchors, nodes, warnings = self.anchors(park, layout), park.nodes(layout), []
        if self.extreme_hs_m is None and park.site.extreme_hs is None:
            warnings.append(
                f"The site has no extreme waves, so every mooring is sized for the design storm, of Hs "
                f"{self.design_hs_m:g} m. Build the site from a dated wave record, or set mooring.extreme_hs_m."
            )
        if count := (~legs.holds.flat[nodes]).sum():
            warnings.append(f"No chain moors {count} of the devices, which are costed with the heaviest. {_NO_CHAIN}")
        if count := (legs.holds.flat[nodes] & (legs.diameter_mm.flat[nodes] > HEAVY_MM)).sum():
            warnings.append(
                f"{count} of the devices need chain of over {HEAVY_MM} mm, mostly for its weight. A design with ropes, "
                "floats or clump weights, which is not modelled, would probably cost less there."
            )
        if count := (~legs_are_clear(park.site, park.areas, layout, anchors)).sum():
            warnings.append(f"The legs of {count} of the devices leave the site's sea or lease, or enter an exclusion.")
        if count := _crossing_devices(layout, anchors):
            warnings.append(
                f"The chains of {count} of the devices cross a neighbour's, as anchors lie up to "
                f"{legs.radius_m.flat[nodes].max():.0f} m out. None cross if mooring.max_radius_m is at "
                "most half the spacing. Closer than that, a park needs shared moorings, which are not modelled."
            )
        return warnings

    def bill(self, park: Park, layout: np.ndarray) -> list[tuple[str, str]]:
        """The moorings' lines of a bill of materials: each item, and its quantity."""
        legs, nodes, count = self.legs(park.site, park.areas), park.nodes(layout), self.leg_count
        length_m, anchor_t = legs.length_m.flat[nodes], legs.anchor_kg.flat[nodes] / 1000
        chain_t = count * legs.chain_kg.flat[nodes].sum() / 1000
        return [
            ("Mooring legs", f"{count * len(nodes):,}, of {_span(length_m, ',.0f')} m"),
            (
                f"Chain, R4 studless, {_span(legs.diameter_mm.flat[nodes], '.0f')} mm",
                f"{count * length_m.sum():,.0f} m, {chain_t:,.0f} t",
            ),
            (f"Drag anchors, {_span(anchor_t, '.1f')} t", f"{count * len(nodes):,}, {count * anchor_t.sum():,.0f} t"),
        ]

    def describe(self) -> str:
        """A sentence for the report."""
        within = f", with anchors within {self.max_radius_m:g} m" if self.max_radius_m else ""
        return (
            f"Each device has {self.leg_count} legs of chain, sized quasi-statically at its node{within}. A leg takes "
            f"{self.load_kn:,g} kN at an Hs of {self.design_hs_m:g} m, scaled by the extreme Hs to the power "
            f"{self.load_exponent:g}, and gives at least {self.least_offset_hs:g} times that Hs."
        )

    def _sized(self, site: Site, areas: Areas) -> Legs:
        wet = site.wet

        def on_grid(values: np.ndarray) -> np.ndarray:
            spread = np.full(wet.shape, np.nan)
            spread[wet] = values
            return spread

        depth_m, hs_m = site.depth[wet].astype(float), self._extreme_hs(site)[wet]
        load_share = np.maximum((hs_m / self.design_hs_m) ** self.load_exponent, self.least_load_share)
        load_n = 1000 * self.load_kn * load_share
        size, holding = chain.lightest_chain(
            depth_m, load_n, self.chain_safety, self.least_offset_hs * hs_m, self.max_radius_m or np.inf
        )
        hanging_n = chain.WET_N_PER_M[size] * depth_m
        scale, holds = load_n / hanging_n, on_grid(holding) == 1
        length_m, radius_m = depth_m * chain.length(scale), on_grid(depth_m * chain.radius(scale))
        chain_kg = on_grid(chain.KG_PER_M[size] * length_m)
        anchor_kg = on_grid(chain.anchor_kg(self.anchor_safety * load_n))
        bearing_deg, fits = fitted_bearings(site, areas, radius_m, holds, self._bearing_deg(site), self.leg_count)
        chain_usd = self.leg_count * chain_kg * self.chain_usd_per_kg * (1 + self.connector_share)
        anchors_usd = self._anchor_factors(site, radius_m, bearing_deg) * anchor_kg * self.anchor_usd_per_kg
        return Legs(
            length_m=on_grid(length_m),
            diameter_mm=on_grid(chain.SIZES_MM[size]),
            chain_kg=chain_kg,
            tension_kn=on_grid((load_n + hanging_n) / 1000),
            radius_m=radius_m,
            offset_m=on_grid(depth_m * chain.offset(scale)),
            anchor_kg=anchor_kg,
            bearing_deg=np.where(wet, bearing_deg, np.nan),
            cost_eur=self.eur_per_usd * (chain_usd + anchors_usd) + self.leg_count * self.installation_eur,
            holds=holds,
            fits=fits,
        )

    def _extreme_hs(self, site: Site) -> np.ndarray:
        mapped = site.extreme_hs
        if self.extreme_hs_m is not None or mapped is None:
            return np.full(site.grid.shape, self.extreme_hs_m or self.design_hs_m, dtype=float)
        return np.where(np.isfinite(mapped), mapped, self.design_hs_m).astype(float)

    def _bearing_deg(self, site: Site) -> float:
        if self.bearing_deg is not None:
            return float(self.bearing_deg)
        if (climate := site.climate) is None:
            return site.seaward()[0]
        true_deg = float(mean_direction(climate.direction_deg, climate.weight * climate.hs_m**2 * climate.tp_s))
        return true_deg + (site.physics.north_deg if site.physics else 0.0)

    def _anchor_factors(self, site: Site, radius_m: np.ndarray, bearing_deg: np.ndarray) -> np.ndarray:
        """For a device on each node, the sum of the factors where its anchors lie."""
        sums = np.full(site.grid.shape, float(self.leg_count))
        if self.anchor_factor is not None:
            factor = self.anchor_factor
            if factor.shape != site.grid.shape or not (factor[site.wet] >= 0).all():
                raise InputError(
                    f"anchor_factor must be at least 0 on each node at sea, in the shape (y, x) = {site.grid.shape}."
                )
            nodes = np.flatnonzero(site.wet)
            anchors = anchor_points(
                site.grid.points(nodes), radius_m.flat[nodes], bearing_deg.flat[nodes], self.leg_count
            )
            sums.flat[nodes] = np.nan_to_num(factor, nan=1).flat[site.grid.nearest_nodes(anchors)].sum(axis=1)
        return sums


@dataclass(frozen=True, eq=False)
class MooringCost(CostTerm):
    """The chain, connectors and anchors of every device. `flat_rate` is the cost model's line that it stands in for."""

    catenary: Catenary
    flat_rate: CostTerm | None = None
    name = "mooring"
    category = "mooring"
    contingency = follows_part = True

    def separable(self, park: Park) -> SeparableCost:
        return SeparableCost(node_eur=self.catenary.legs(park.site, park.areas).cost_eur)

    def cost(self, park: Park, layout: np.ndarray, network: CableNetwork) -> float:
        return float(self.catenary.legs(park.site, park.areas).cost_eur.flat[park.nodes(layout)].sum())


def _crossing_devices(layout: np.ndarray, anchors: np.ndarray) -> int:
    lines = leg_lines(layout, anchors).ravel()
    one, other = shapely.STRtree(lines).query(lines, predicate="intersects") // anchors.shape[1]
    return len(np.unique(one[one != other]))


def _span(values: np.ndarray, style: str) -> str:
    low, high = format(values.min(), style), format(values.max(), style)
    return low if low == high else f"{low} to {high}"
