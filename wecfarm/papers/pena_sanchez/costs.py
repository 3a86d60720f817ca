"""KARRATU moorings and the lease of a line of devices (Peña-Sanchez et al., Eqs. 18-22)."""

from collections.abc import Sequence

from wecfarm.papers.pena_sanchez.settings import KarratuCosts

SIDE_DIAMETERS = 2


def mooring_cost(gaps_diameters: Sequence[float], diameter_m: float, costs: KarratuCosts) -> float:
    """Each device has four anchors, chains and sides.

    Near neighbours share two anchors; touching ones also two chains and a side.
    """
    anchors = chains = sides = 4 * (len(gaps_diameters) + 1)
    for gap in gaps_diameters:
        anchors -= 2 * (gap <= costs.anchor_distance_diameters)
        chains, sides = chains - 2 * (gap <= SIDE_DIAMETERS), sides - (gap <= SIDE_DIAMETERS)
    side_eur = costs.side_eur_per_m * SIDE_DIAMETERS * diameter_m
    return (
        anchors * (costs.anchor_eur + costs.installation_eur)
        + chains * costs.chain_eur_per_m * costs.chain_m
        + sides * side_eur
    )


def lease_cost(gaps_diameters: Sequence[float], diameter_m: float, costs: KarratuCosts) -> float:
    """A device alone leases the length between its anchors, for a third of its mooring's cost (Eq. 21)."""
    length = sum(gaps_diameters) + costs.anchor_distance_diameters
    return mooring_cost([], diameter_m, costs) / 3 * length / costs.anchor_distance_diameters
