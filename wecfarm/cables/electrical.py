"""Types of cable: which one carries a load, what it costs, and what it loses."""

import math
from dataclasses import dataclass

# SAM's price of marine energy cable (NREL, nrel-pysam 7.1.1), in USD/m.
SAM_USD_PER_M, SAM_USD_PER_M_MW = 162.81, 4.40


@dataclass(frozen=True)
class Circuit:
    """`count` three-phase cables of one type, side by side, for devices of `rated_mw` in all.

    The price and the loss at rated power are those of all together, for a metre of cable.
    """

    name: str
    count: int
    eur_per_m: float
    rated_mw: float
    rated_loss_mw_per_m: float

    def loss_mwh_per_m(self, yearly_mwh: float, hours: float) -> float:
        """The loss-load factor, which is the mean loss over that at rated power, follows from the load factor."""
        load_factor = max(yearly_mwh, 0) / (self.rated_mw * hours)
        return float(self.rated_loss_mw_per_m * (0.3 * load_factor + 0.7 * load_factor**2) * hours)


def circuits_for(
    rated_mw: float,
    kv: float,
    mw: tuple[float, ...],
    ohm_per_km: tuple[float, ...],
    usd_per_m: tuple[float, ...] | None,
    eur_per_usd: float,
    power_factor: float,
    laid: str = "",
) -> list[Circuit]:
    """The ways to carry this power: each type that can do so alone, or if none can, enough of each side by side.

    If a type has the name `laid`, there is no choice.
    """
    prices = usd_per_m or [SAM_USD_PER_M + SAM_USD_PER_M_MW * rating for rating in mw]
    current_ka = rated_mw / (math.sqrt(3) * kv * power_factor)
    circuits = []
    for rating, resistance, price in zip(mw, ohm_per_km, prices):
        count = max(math.ceil(rated_mw / rating - 1e-9), 1)
        loss_mw_per_m = 3 * current_ka**2 * resistance / 1000 / count
        circuits.append(
            Circuit(f"{kv:g} kV, {rating:g} MW", count, count * price * eur_per_usd, rated_mw, loss_mw_per_m)
        )
    kept = [circuit for circuit in circuits if circuit.name == laid]
    return kept or [circuit for circuit in circuits if circuit.count == 1] or circuits
