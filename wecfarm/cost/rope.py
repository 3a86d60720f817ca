"""A compliant leg on a flat seabed: weighted ground chain from a drag anchor, and nylon rope from there to the surface.

The chain is an inelastic catenary that leaves the anchor level under the design load. Where it would reach too far,
clump weights of iron are spread along it. The rope is straight, weightless and linearly elastic, with the default
properties of MoorPy 1.3.
"""

import math
from typing import NamedTuple

import numpy as np

from wecfarm.cost.chain import BREAKING_N, KG_PER_M, PRETENSION_SHARE, WET_N_PER_M, Sizes
from wecfarm.jit import frozen, kernel, kernel_inline

# The rope's axial stiffness over its breaking load.
STIFFNESS = 5.0
# The weight in water of a kilogram of cast iron, and the most that a metre of chain may carry.
CLUMP_WET_N_PER_KG = 9.81 * (1 - 1025 / 7200)
MOST_CLUMP_KG_PER_M = 1500.0
# The shares of the depth that the rope may span under the design load.
_SHARES = np.array([0.95, 0.92, 0.88, 0.83, 0.77, 0.7, 0.6, 0.45, 0.25])
_DIAMETERS_M = np.linspace(0, 1.5, 1501)
_SIZE, _CHAIN_M, _CLUMP_KG, _ROPE_M, _TENSION_N, _RADIUS_M, _OFFSET_M = range(7)


class Rules(NamedTuple):
    """The rope's price is for a metre, and for each newton of its breaking load. Clump weights cost as chain."""

    chain_safety: float
    rope_safety: float
    max_radius_m: float
    chain_usd_per_kg: float
    rope_usd_per_m_n: float


def diameter_mm(breaking_n: np.ndarray) -> np.ndarray:
    return 1000 * np.interp(breaking_n, 207e6 * _DIAMETERS_M**2 + 230e6 * _DIAMETERS_M**3, _DIAMETERS_M)


def cheapest_legs(depth_m: np.ndarray, load_n: np.ndarray, least_offset_m: np.ndarray, rules: Rules) -> Sizes:
    """For each case, the cheapest leg that is strong, soft and short enough."""
    found = np.zeros((7, len(depth_m)))
    _size_legs(*(frozen(values, float) for values in (depth_m, load_n, least_offset_m)), rules, found)
    size, chain_m, clump_kg, rope_m, tension_n, radius_m, offset_m = found
    return Sizes(size.astype(int), chain_m, clump_kg, rope_m, tension_n, radius_m, offset_m, holds=rope_m > 0)


@kernel
def _size_legs(
    depths_m: np.ndarray, loads_n: np.ndarray, least_offsets_m: np.ndarray, rules: Rules, found: np.ndarray
) -> None:
    stretch = 1 + 1 / (STIFFNESS * rules.rope_safety)
    for case in range(len(depths_m)):
        depth_m, load_n, least_usd = depths_m[case], loads_n[case], math.inf
        longest_m, weakest = rules.max_radius_m + least_offsets_m[case], _strong_enough(rules.chain_safety * load_n, 0)
        for share in _SHARES:
            size, wet_n_per_m = _ground_chain(depth_m, load_n, share, longest_m, rules.chain_safety, weakest)
            if size == len(WET_N_PER_M):
                continue
            chain_m, taut_m, span_m, tension_n = _under_load(depth_m, load_n, share, wet_n_per_m)
            rope_m, breaking_n = taut_m / stretch, rules.rope_safety * tension_n
            clump_kg = chain_m * (wet_n_per_m - WET_N_PER_M[size]) / CLUMP_WET_N_PER_KG
            usd = (chain_m * KG_PER_M[size] + clump_kg) * rules.chain_usd_per_kg
            usd += rope_m * breaking_n * rules.rope_usd_per_m_n
            if usd >= least_usd or clump_kg > MOST_CLUMP_KG_PER_M * chain_m or span_m > longest_m:
                continue
            pretension_n, stiffness_n = PRETENSION_SHARE * load_n, STIFFNESS * breaking_n
            radius_m = _span_at_rest(depth_m, pretension_n, wet_n_per_m, chain_m, rope_m, stiffness_n)
            if span_m - radius_m >= least_offsets_m[case]:
                least_usd = usd
                found[_SIZE, case], found[_CHAIN_M, case], found[_CLUMP_KG, case] = size, chain_m, clump_kg
                found[_ROPE_M, case], found[_TENSION_N, case] = rope_m, tension_n
                found[_RADIUS_M, case], found[_OFFSET_M, case] = radius_m, span_m - radius_m


@kernel_inline
def _strong_enough(breaking_n: float, size: int) -> int:
    """The first size from this one that bears the load, or one past the last."""
    while size < len(BREAKING_N) and BREAKING_N[size] < breaking_n:
        size += 1
    return size


@kernel_inline
def _ground_chain(
    depth_m: float, load_n: float, share: float, longest_m: float, safety: float, size: int
) -> tuple[int, float]:
    """The thinnest chain that is strong enough, and the least wet weight that keeps the loaded span in `longest_m`."""
    wet_n_per_m = 0.0
    for _ in range(8):
        if size == len(WET_N_PER_M):
            break
        wet_n_per_m = max(wet_n_per_m, WET_N_PER_M[size])
        _, _, span_m, tension_n = _under_load(depth_m, load_n, share, wet_n_per_m)
        if span_m > longest_m:  # The span falls about as the root of the weight.
            wet_n_per_m *= (span_m / (0.998 * longest_m)) ** 2
        elif BREAKING_N[size] >= safety * tension_n:
            return size, wet_n_per_m
        size = _strong_enough(safety * tension_n, size)
    return len(WET_N_PER_M), 0.0


@kernel_inline
def _under_load(depth_m: float, load_n: float, share: float, wet_n_per_m: float) -> tuple[float, float, float, float]:
    """The chain's length, the stretched rope's, their span, and the rope's tension."""
    scale_m, rise_m = load_n / wet_n_per_m, (1 - share) * depth_m
    chain_m = math.sqrt(rise_m * (rise_m + 2 * scale_m))
    taut_m = share * depth_m * (scale_m + rise_m) / chain_m
    span_m = scale_m * (math.log((scale_m + rise_m + chain_m) / scale_m) + taut_m / (scale_m + rise_m))
    return chain_m, taut_m, span_m, load_n + wet_n_per_m * rise_m


@kernel_inline
def _span_at_rest(
    depth_m: float, load_n: float, wet_n_per_m: float, chain_m: float, rope_m: float, stiffness_n: float
) -> float:
    """Newton's method finds how much chain is lifted."""
    scale_m, give = load_n / wet_n_per_m, rope_m * wet_n_per_m / stiffness_n
    lifted_m = 0.0
    for _ in range(50):
        slant_m = math.sqrt(scale_m**2 + lifted_m**2)
        excess_m = slant_m - scale_m + lifted_m * (rope_m / slant_m + give) - depth_m
        if abs(excess_m) < 1e-6:
            break
        lifted_m = max(lifted_m - excess_m / (lifted_m / slant_m + rope_m * scale_m**2 / slant_m**3 + give), 0.0)
    return chain_m - lifted_m + scale_m * (math.asinh(lifted_m / scale_m) + rope_m / slant_m + give)
