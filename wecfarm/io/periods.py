"""The kinds of wave period, and how they stand to each other in a JONSWAP sea."""

import numpy as np

from wecfarm.io.units import Unit
from wecfarm.settings.inputs import FilePeriod
from wecfarm.waves.spectrum import GRAVITY, RELATIVE_FREQUENCIES, energy_period_ratio, jonswap_shares

MAX_HS_M = 30.0
MAX_PERIOD_S = 40.0
BREAKING_STEEPNESS = 1 / 7
SYMBOLS = {"peak": "Tp", "energy": "Te", "mean": "Tm01", "zero_crossing": "Tz"}
# Against the measured spectra of NDBC 46022 and 46042: see docs/waves.md.
_ONE_PEAK = "With this one period, every sea is assumed to have one spectral peak. Where swell and wind sea mix, "
ONE_PERIOD_ERROR = {
    "peak": _ONE_PEAK + "the wave power is likely about 8% too high, and a small device's energy 10% too low.",
    "mean": _ONE_PEAK + "the wave power is likely about 6% too low, and a small device's energy 3% too high.",
    "zero_crossing": _ONE_PEAK + "the wave power is likely about 9% too low, and a small device's energy 4% too high.",
}


def period_ratio(kind: FilePeriod, gamma: float) -> float:
    """This period over the peak period."""
    shares = jonswap_shares(gamma)
    if kind == "energy":
        return energy_period_ratio(gamma)
    if kind == "mean":
        return float(1 / (shares @ RELATIVE_FREQUENCIES))
    if kind == "zero_crossing":
        return float(1 / np.sqrt(shares @ RELATIVE_FREQUENCIES**2))
    return 1.0


def in_seconds(values: np.ndarray, unit: Unit) -> np.ndarray:
    """Periods, from periods or frequencies. A frequency of zero has none."""
    if unit.dimension == "frequency":
        return 1 / np.where(values > 0, values * unit.size, np.nan)
    return values * unit.size


def steepness(hs_m: np.ndarray, period_s: np.ndarray) -> np.ndarray:
    """The height over the deep-water wavelength."""
    return 2 * np.pi * hs_m / (GRAVITY * np.maximum(period_s, 1e-3) ** 2)
