"""NDBC keeps a buoy's spectra in one file, and its directions in others. Here they are put together."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from wecfarm.errors import InputError
from wecfarm.io.records.record import Record
from wecfarm.waves.weighting import nearest_reading


def with_companions(records: list[Record]) -> list[Record]:
    """The records that hold waves. Spectra take their directions from the others, and replace their heights."""
    spectra, directions, unused = (
        [record for record in records if record.bands is not None and record.bands.kind == kind]
        for kind in ("density", "direction", "other")
    )
    if not spectra:
        if directions or unused:
            raise InputError(
                f"{(directions + unused)[0].source}: looks like NDBC's directions or coefficients by frequency. Give "
                "it together with the spectral wave density, the file with w in its name."
            )
        return records
    aimed = [_aimed(record, directions) for record in spectra]
    if directions and all(np.isnan(record.direction_deg).all() for record in aimed):
        raise InputError(
            f"{directions[0].source}: its directions are of other times or frequencies than the spectra of "
            f"{spectra[0].source}. Give files of one station and the same years."
        )
    notes = [
        f"{Path(record.source).name} holds neither spectra nor mean directions, and is not used." for record in unused
    ]
    aimed[0] = replace(aimed[0], log_lines=[*aimed[0].log_lines, *notes])
    measured = np.concatenate([record.time[np.isfinite(record.hs_m)] for record in spectra if record.time is not None])
    return aimed + [_beside_spectra(record, measured) for record in records if record.bands is None]


def _aimed(spectra: Record, directions: list[Record]) -> Record:
    """Each spectrum with the mean of its bands' directions, weighted by their power."""
    assert spectra.bands is not None and spectra.time is not None
    direction_deg, log_lines = spectra.direction_deg.copy(), list(spectra.log_lines)
    for record in directions:
        assert record.bands is not None and record.time is not None
        theirs, found = nearest_reading(record.time, spectra.time)
        if found.any() and np.array_equal(record.bands.hertz, spectra.bands.hertz):
            mean_deg = spectra.bands.mean_direction(record.bands.values[theirs])
            direction_deg = np.where(found & np.isnan(direction_deg), mean_deg, direction_deg)
            log_lines.append(
                f"{found.sum():,} of its spectra take their directions from {Path(record.source).name} (alpha1: "
                "nautical, coming from), weighted by the power in each band."
            )
    return replace(spectra, direction_deg=direction_deg, log_lines=log_lines)


def _beside_spectra(record: Record, measured: np.ndarray) -> Record:
    """Where a spectrum was measured too, only the row's direction is left, for the spectrum to borrow."""
    if record.time is None or not len(measured):
        return record
    doubled = nearest_reading(measured, record.time)[1] & np.isfinite(record.hs_m)
    if not doubled.any():
        return record
    note = f"{doubled.sum():,} of its rows have spectra at the same times, and give only their directions."
    return replace(record, hs_m=np.where(doubled, np.nan, record.hs_m), log_lines=[*record.log_lines, note])
