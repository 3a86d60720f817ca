"""Variance spectra in NetCDF, as WaveWatch III and NDBC write them."""

import re
from collections.abc import Hashable
from pathlib import Path

import numpy as np
import xarray as xr

from wecfarm.errors import InputError
from wecfarm.io.netcdf import loaded
from wecfarm.io.records.columns import Column
from wecfarm.io.records.spectra import about_spectra, spectral_columns
from wecfarm.io.units import DEGREE, HERTZ, parse_unit

_NAMES = ("efth", "ef", "spectral_wave_density", "waveenergydensity")
_STANDARD = r"sea_surface_wave_(directional_)?variance_spectral_density"
# Without blanks and marks. NDBC writes "(meter * meter)/Hz".
_DENSITY = r"(m2|metermeter|meter2)(s|seconds?|hz|hz-1)((rad|radian|deg|degree)s?(-1)?)?"


def find_spectra(dataset: xr.Dataset) -> xr.DataArray | None:
    for name, field in dataset.data_vars.items():
        if str(name).lower() in _NAMES or re.fullmatch(_STANDARD, str(field.attrs.get("standard_name", ""))):
            return field
    return None


def columns_of_spectra(path: Path, dataset: xr.Dataset, name: str, along: Hashable) -> tuple[list[Column], str]:
    """Height, periods and, if the spectra have directions, the mean direction; and a line for the build log."""
    spectra = dataset[name]
    spectra = spectra.squeeze([dim for dim in spectra.dims if dim != along and spectra.sizes[dim] == 1])
    frequency, direction = (
        next((dataset[dim] for dim in spectra.dims if word in str(dim).lower() and dim in dataset.variables), None)
        for word in ("freq", "dir")
    )
    unit = re.sub(r"[\s*^/().]", "", str(spectra.attrs.get("units", "")).lower())
    if (
        frequency is None
        or spectra.ndim != 2 + (direction is not None)
        or not re.fullmatch(_DENSITY, unit)
        or (direction is not None) != ("rad" in unit or "deg" in unit)
        or parse_unit(str(frequency.attrs.get("units", "Hz"))) != HERTZ
        or (direction is not None and parse_unit(str(direction.attrs.get("units", "deg"))) != DEGREE)
    ):
        raise InputError(
            f"{path}: its spectra {name} are not of one place in m2 s, or m2 s rad-1, over Hz and degrees. Give a file "
            "with the significant wave height and a period."
        )
    hertz = loaded(path, frequency)
    if direction is None:
        return spectral_columns(path, hertz, loaded(path, spectra.transpose(along, ...))), about_spectra(hertz)
    density = loaded(path, spectra.transpose(along, frequency.name, direction.name))
    angles = np.radians(loaded(path, direction))
    step = np.median(np.diff(np.sort(angles % (2 * np.pi))))
    columns = spectral_columns(path, hertz, density.sum(axis=2) * (step if "rad" in unit else np.degrees(step)))
    mean_deg = np.degrees(np.angle((np.gradient(hertz) @ density) @ np.exp(1j * angles))) % 360
    mean = Column("direction", lambda: mean_deg[:, None], "degrees", direction.attrs)
    return [*columns, mean], about_spectra(hertz)
