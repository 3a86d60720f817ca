"""The cost models of two papers, as terms. `cable` and `mooring` say whether those are counted."""

from typing import Any

from wecfarm.cost.finance import Finance
from wecfarm.cost.terms import Category, CostTerm, FlatRate, LinearCost
from wecfarm.settings.costs import Costs, ElectricalCosts, Money


def finance_of(costs: Money) -> Finance:
    return Finance(costs.discount_rate, costs.lifetime_years, costs.price_eur_per_mwh)


def terms_of(costs: Costs | ElectricalCosts, cable: bool = True, mooring: bool = True) -> tuple[CostTerm, ...]:
    return _todos_santos(costs, cable, mooring) if isinstance(costs, Costs) else _giassi(costs, cable)


def _todos_santos(costs: Costs, cable: bool, mooring: bool) -> tuple[CostTerm, ...]:
    """The Todos Santos paper: cables by the metre from the centroid of its Eq. 6, and moorings by its Eqs. 11-12.

    Devices and operation are Giassi et al.'s Eqs. 4-13, with the totals of their Tables 3 and 4.
    """
    return (
        LinearCost(
            "devices",
            park_eur=costs.park_eur,
            device_eur=costs.device_eur + costs.installation_eur + costs.decommissioning_eur,
            eur_per_kw=costs.electrical_eur_per_kw,
            category="device",
        ),
        LinearCost(
            "operation",
            park_eur=costs.park_eur_per_year,
            device_eur=costs.buoy_repair_eur_per_year + costs.generator_repair_eur_per_year,
            yearly=True,
        ),
        _rate("export_cable", "cable", cable, export_eur_per_m=costs.export_cable_eur_per_m),
        _rate("array_cable", "cable", cable, array_eur_per_m=costs.array_cable_eur_per_m),
        _rate("mooring", "mooring", mooring, depth_eur_per_m=costs.mooring_eur_per_m * costs.mooring_lines),
    )


def _rate(name: str, category: Category, counted: bool, **rates: Any) -> CostTerm:
    return FlatRate(name, category=category, **rates) if counted else LinearCost(name, category=category)


def unit_costs(costs: ElectricalCosts) -> dict[str, float]:
    """The entries of Giassi et al.'s Tables 3 and 4, in EUR."""
    foundation = costs.concrete_m3 * costs.concrete_eur_per_m3
    stator = costs.copper_m * costs.copper_eur_per_m
    vessel = costs.device_vessel_eur_per_day / costs.devices_per_day
    divers = costs.divers_eur_per_day / costs.dives_per_day
    parts = costs.buoy_eur + costs.casing_eur + costs.translator_eur + costs.labour_eur + costs.extra_material_eur
    generator_repair = costs.generator_repair_eur + 2 * (vessel + divers)
    return {
        "foundation": foundation,
        "stator": stator,
        "device": foundation + stator + parts,
        "device_installation": vessel + divers,
        "substation_installation": costs.substation_vessel_eur_per_day / costs.substations_per_day,
        "cable_installation_per_m": costs.cable_vessel_eur_per_day / costs.cable_m_per_day,
        # Divers count twice, for removal and redeployment, as in their Table 4; their Eq. 12 has them once.
        "buoy_repair_per_year": costs.buoy_failures_per_year * (costs.buoy_repair_eur + 2 * divers),
        "generator_repair_per_year": costs.generator_failures_per_year * generator_repair,
    }


def _giassi(costs: ElectricalCosts, cable: bool) -> tuple[CostTerm, ...]:
    """Giassi et al. (2020), Eqs. 4-13. Decommissioning costs what installation does."""
    unit = unit_costs(costs)
    laying = unit["cable_installation_per_m"] if cable else 0
    export = costs.export_cable_eur_per_m + costs.communication_cable_eur_per_m
    repairs = unit["buoy_repair_per_year"] + unit["generator_repair_per_year"]
    marine_work = [
        LinearCost(
            name,
            device_eur=unit["device_installation"],
            hub_eur=unit["substation_installation"],
            array_eur_per_m=laying,
            export_eur_per_m=laying,
        )
        for name in ("installation", "decommissioning")
    ]
    return (
        LinearCost("devices", device_eur=unit["device"], category="device"),
        _rate("array_cable", "cable", cable, array_eur_per_m=costs.array_cable_eur_per_m),
        _rate("export_cable", "cable", cable, export_eur_per_m=export),
        LinearCost("substations", eur_per_kw=costs.substation_eur_per_kw),
        *marine_work,
        LinearCost("operation", park_eur=costs.park_eur_per_year, device_eur=repairs, yearly=True),
    )
