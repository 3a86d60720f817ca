"""The mooring that a device would have on each node."""

from dataclasses import dataclass

import numpy as np
import scipy


@dataclass(frozen=True, eq=False)
class Legs:
    """Arrays have the shape (y, x), and their numbers are NaN on land.

    Attributes:
        length_m, diameter_mm, chain_kg: The chain of one leg.
        clump_kg, rope_m, rope_mm: Its clump weights, and its rope, unstretched; 0 for plain chain.
        tension_kn: Its tension at the device, under the node's design load.
        radius_m: From the device at rest to an anchor.
        offset_m: How far the device moves from rest to the design load.
        anchor_kg: One anchor, in sand.
        bearing_deg: From the device to its first anchor, clockwise from north.
        cost_eur: The device's whole mooring.
        holds: Whether any leg will do. If not, the figures are those of the heaviest chain.
        fits: Whether it holds, and its legs fit the seabed, the lease and the exclusions.
    """

    length_m: np.ndarray
    diameter_mm: np.ndarray
    chain_kg: np.ndarray
    clump_kg: np.ndarray
    rope_m: np.ndarray
    rope_mm: np.ndarray
    tension_kn: np.ndarray
    radius_m: np.ndarray
    offset_m: np.ndarray
    anchor_kg: np.ndarray
    bearing_deg: np.ndarray
    cost_eur: np.ndarray
    holds: np.ndarray
    fits: np.ndarray


def either(one: Legs, other: Legs) -> Legs:
    """On each node the one that fits, or else the one that holds; of two that do, the cheaper."""
    rank, other_rank = (legs.holds.astype(int) + legs.fits for legs in (one, other))
    is_other = (other_rank > rank) | ((other_rank == rank) & (other.cost_eur < one.cost_eur))
    return Legs(**{name: np.where(is_other, getattr(other, name), values) for name, values in vars(one).items()})


def everywhere(legs: Legs) -> Legs:
    """Each node on which the legs do not fit takes those of the nearest one on which they do."""
    nearest = tuple(scipy.ndimage.distance_transform_edt(~legs.fits, return_distances=False, return_indices=True))
    return Legs(**{name: values[nearest] for name, values in vars(legs).items()})
