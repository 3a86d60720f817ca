"""One leg of chain on a flat seabed: an inelastic catenary from the surface, with no uplift on its drag anchor.

The chain is R4 studless and the anchor lies in sand, both with the default properties of MoorPy 1.3.
Below, `scale` is the catenary's parameter over the depth: H / (w h), for the horizontal load H and wet weight w.
"""

from typing import NamedTuple

import numpy as np

SIZES_MM = np.arange(10, 201)
PRETENSION_SHARE = 0.1
_D = SIZES_MM / 1000
KG_PER_M = 20_000 * _D**2
# A metre of chain displaces as much as a rod of 1.8 times its nominal diameter.
WET_N_PER_M = 9.81 * (KG_PER_M - 1025 * np.pi / 4 * (1.8 * _D) ** 2)
BREAKING_N = 911 * _D + 1.21e9 * _D**2 - 2.19e9 * _D**3


class Sizes(NamedTuple):
    """One leg for each case. `size` is an index of `SIZES_MM`, and the tension is that at the device."""

    size: np.ndarray
    chain_m: np.ndarray
    clump_kg: np.ndarray
    rope_m: np.ndarray
    tension_n: np.ndarray
    radius_m: np.ndarray
    offset_m: np.ndarray
    holds: np.ndarray


def length(scale: np.ndarray) -> np.ndarray:
    """The chain that hangs free, in depths."""
    return np.sqrt(1 + 2 * scale)


def radius(scale: np.ndarray) -> np.ndarray:
    """From the anchor to the device at rest, under its pretension, in depths."""
    return length(scale) - _slack(PRETENSION_SHARE * scale)


def offset(scale: np.ndarray) -> np.ndarray:
    """How far the device moves from rest to the design load, in depths."""
    return _slack(PRETENSION_SHARE * scale) - _slack(scale)


def anchor_kg(holding_n: np.ndarray) -> np.ndarray:
    """An anchor of m tonnes holds 904 m^0.92 kN."""
    return 1000 * (holding_n / 904_210) ** (1 / 0.92)


def lightest_legs(
    depth_m: np.ndarray, load_n: np.ndarray, safety: float, least_offset_m: np.ndarray, max_radius_m: float
) -> Sizes:
    """The lightest chain that is strong, soft and short enough. Where none is, the figures are the heaviest's."""
    scales = np.geomspace(1e-3, 1e7, 8000)
    # The offset peaks for a chain that hangs steeply. Beyond that, a lighter chain gives less and reaches further.
    falling = scales[offset(scales).argmax() :][::-1]
    softest = np.interp(least_offset_m / depth_m, offset(falling), falling)
    shortest = np.interp(max_radius_m / depth_m, radius(scales), scales)
    size = np.searchsorted(WET_N_PER_M, load_n / (depth_m * np.minimum(softest, shortest)))
    heaviest = len(SIZES_MM) - 1
    size = np.minimum(size, heaviest)
    weak = np.arange(len(size))
    while len(weak):  # A stronger chain weighs more, which adds to its own tension.
        tension_n = load_n[weak] + WET_N_PER_M[size[weak]] * depth_m[weak]
        needed = np.minimum(np.searchsorted(BREAKING_N, safety * tension_n), heaviest)
        grows = needed > size[weak]
        weak = weak[grows]
        size[weak] = needed[grows]
    scale = load_n / (WET_N_PER_M[size] * depth_m)
    holds = BREAKING_N[size] >= safety * (load_n + WET_N_PER_M[size] * depth_m)
    holds &= depth_m * offset(scale) >= least_offset_m * (1 - 1e-5)
    holds &= depth_m * radius(scale) <= max_radius_m * (1 + 1e-5)
    size = np.where(holds, size, heaviest)
    hanging_n = WET_N_PER_M[size] * depth_m
    chain_m, radius_m, offset_m = (depth_m * shape(load_n / hanging_n) for shape in (length, radius, offset))
    none = np.zeros(len(size))
    return Sizes(size, chain_m, none, none, load_n + hanging_n, radius_m, offset_m, holds)


def _slack(scale: np.ndarray) -> np.ndarray:
    """How much longer the hanging chain is than its span, in depths."""
    return length(scale) - scale * np.arccosh(1 + 1 / scale)
