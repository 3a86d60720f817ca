"""What a coastal engineer would check in a wave record: the impossible is refused, the unlikely gets a warning."""

from dataclasses import replace

import numpy as np

from wecfarm.errors import InputError
from wecfarm.io.periods import BREAKING_STEEPNESS, steepness
from wecfarm.io.records.record import Record
from wecfarm.waves.spectrum import deep_water_power, energy_period_ratio

# Of Hs over the wavelength at the peak period. Young wind seas reach about 1/15.
LIKELY_STEEPNESS = 1 / 13
LIKELY_PERIOD_S = (2.5, 20.0)
# The Southern Ocean averages about 120 kW/m.
LIKELY_KW_PER_M = (0.2, 130.0)
IMPOSSIBLE_KW_PER_M = 600.0
# Ripples are often given a period that is too short for them, and carry no power.
RIPPLE_M = 0.5
_UNITS = "Check waves.height_unit, waves.period and waves.period_column."


def checked(record: Record, gamma: float) -> Record:
    """The record with its warnings, and without single observations that no sea can have."""
    usable = record.hs_m * record.tp_s > 0
    if not usable.any():
        raise InputError(f"{record.source}: holds no row with both a wave height and a period. Use another record.")
    weight = np.where(usable, 1.0 if record.weight is None else record.weight, 0.0)
    if not weight.sum() > 0:
        raise InputError(f"{record.source}: its sea states have no weight. Fix the table.")
    slope = np.nan_to_num(steepness(record.hs_m, record.tp_s))
    broken = (slope > BREAKING_STEEPNESS) & (record.hs_m > RIPPLE_M) & (weight > 0)
    if weight[broken].sum() > (0 if record.kind == "states" else 0.2 * weight.sum()):
        row = int(broken.argmax())
        raise InputError(
            f"{record.source}: has waves steeper than 1 in 7, which would have broken, such as Hs "
            f"{record.hs_m[row]:.3g} m at Tp {record.tp_s[row]:.3g} s. {_UNITS}"
        )
    if broken.any() and record.kind == "series":
        note = f"{broken.sum():,} rows are left out, since their waves are steeper than 1 in 7."
        record = replace(record, hs_m=np.where(broken, np.nan, record.hs_m), log_lines=[*record.log_lines, note])
        weight = np.where(broken, 0.0, weight)
    kw_per_m = np.nan_to_num(deep_water_power(record.hs_m, record.tp_s * energy_period_ratio(gamma))) / 1000
    mean_kw_per_m = np.average(kw_per_m, weights=weight)
    mean_tp_s = np.average(np.nan_to_num(record.tp_s), weights=weight)
    if mean_kw_per_m > IMPOSSIBLE_KW_PER_M and _is_a_climate(record):
        raise InputError(f"{record.source}: its mean power is {mean_kw_per_m:,.0f} kW/m, which no sea has. {_UNITS}")
    oddities = []
    if not LIKELY_KW_PER_M[0] <= mean_kw_per_m <= LIKELY_KW_PER_M[1]:
        oddities.append(f"its mean power of {mean_kw_per_m:,.4g} kW/m is unlikely for a wave climate")
    if not LIKELY_PERIOD_S[0] <= mean_tp_s <= LIKELY_PERIOD_S[1]:
        oddities.append(f"its mean peak period of {mean_tp_s:.1f} s is unlikely")
    steep = (weight * kw_per_m)[slope > LIKELY_STEEPNESS].sum() / (weight * kw_per_m).sum()
    if steep > 0.1:
        oddities.append(f"{steep:.0%} of its energy is in waves steeper than 1 in {1 / LIKELY_STEEPNESS:.0f}")
    warnings = [f"{record.source}: {oddity}. {_UNITS}" for oddity in oddities]
    return replace(record, warnings=[*record.warnings, *warnings])


def _is_a_climate(record: Record) -> bool:
    """A single storm may hold far more power than any month does."""
    if record.time is None:
        return record.kind == "scatter"
    time = record.time[~np.isnat(record.time)]
    return len(time) > 0 and bool(np.ptp(time) > np.timedelta64(30, "D"))
