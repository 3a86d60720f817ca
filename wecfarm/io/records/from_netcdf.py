"""Waves from NetCDF: a buoy (CDIP, NDBC, Copernicus), or one cell of a hindcast (ERA5, WaveWatch III)."""

from collections.abc import Hashable
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

import numpy as np
import xarray as xr

from wecfarm.errors import InputError
from wecfarm.io.netcdf import axis_of, is_in_degrees, loaded, open_netcdf, unit_attribute
from wecfarm.io.records.columns import Column, candidates, chosen_column
from wecfarm.io.records.netcdf_spectra import columns_of_spectra, find_spectra
from wecfarm.io.records.places import mean_position, nearest_place
from wecfarm.io.records.quantities import read_waves
from wecfarm.io.records.record import Record
from wecfarm.settings.waves import WaveInput


def read_wave_netcdf(path: Path, given: WaveInput, point: np.ndarray | None) -> Record:
    """`point` is the longitude and latitude that chooses among several places."""
    with open_netcdf(path, "a wave record", decode_times=True) as dataset:
        waves, is_spectrum = _heights_or_spectra(path, dataset, given)
        clock = _clock(path, dataset, waves, given.time_column)
        along = clock.dims[0]
        cell, about_place, sea_cells = _cell(path, dataset, waves, along, given, point)
        here = dataset.isel(cell)
        if is_spectrum:
            columns, about_spectra = columns_of_spectra(path, here, str(waves.name), along)
            about_place.append(about_spectra)
        else:
            series = [field for field in here.data_vars.values() if along in field.dims and field.dtype.kind in "fiub"]
            columns = [_column(path, field, along) for field in series]
        record = read_waves(path, columns, given)
        return replace(
            record,
            time=clock.values.astype("datetime64[s]"),
            position=_position(path, here),
            sea_cells=sea_cells,
            log_lines=[f"{path.name}: NetCDF series, {clock.size:,} times.", *about_place, *record.log_lines],
        )


def _column(path: Path, field: xr.DataArray, along: Hashable) -> Column:
    return Column(str(field.name), cache(partial(_by_time, path, field, along)), unit_attribute(field), field.attrs)


def _by_time(path: Path, field: xr.DataArray, along: Hashable) -> np.ndarray:
    values = loaded(path, field.transpose(along, ...))
    return values.reshape(len(values), -1)


def _heights_or_spectra(path: Path, dataset: xr.Dataset, given: WaveInput) -> tuple[xr.DataArray, bool]:
    columns = [replace(_column(path, field, None), read=Column("").read) for field in dataset.data_vars.values()]
    if given.height_column is not None:
        return dataset[chosen_column(path, columns, given.height_column, "waves.height_column").label], False
    if (height := next(candidates(columns, "height"), None)) is not None:
        return dataset[height.label], False
    if (spectra := find_spectra(dataset)) is not None:
        return spectra, True
    read_waves(path, columns, given)  # This says which variable is lacking.
    raise InputError(f"{path}: holds no waves. Check that this is the right file.")


def _clock(path: Path, dataset: xr.Dataset, waves: xr.DataArray, chosen: str | None) -> xr.DataArray:
    clocks = [
        dataset[name]
        for name, field in dataset.variables.items()
        if field.dtype.kind == "M" and field.ndim == 1 and field.dims[0] in waves.dims and chosen in (None, name)
    ]
    if not clocks or not waves.size:
        raise InputError(
            f"{path}: {waves.name} has no axis of times in a standard calendar{f' called {chosen}' if chosen else ''}. "
            "Give a time series; waves.time_column names its variable of times."
        )
    return max(clocks, key=lambda clock: clock.size)


def _coordinates(dataset: xr.Dataset) -> tuple[xr.DataArray, xr.DataArray] | None:
    """Longitude and latitude if the file has them, or else its other horizontal coordinates."""
    fields = [dataset[name] for name in dataset.variables if dataset[name].dtype.kind in "fiu"]
    fields.sort(key=lambda field: not (is_in_degrees(field) or "lat" in str(field.name).lower()))
    x, y = (next((field for field in fields if axis_of(field) == axis), None) for axis in "xy")
    return None if x is None or y is None else (x, y)


def _cell(
    path: Path, dataset: xr.Dataset, waves: xr.DataArray, along: Hashable, given: WaveInput, point: np.ndarray | None
) -> tuple[dict[Hashable, int], list[str], np.ndarray | None]:
    """Of a grid or of stations: the indices of the one to read, the build log's lines, and all the places."""
    if given.station is not None:
        note = f"Only station {given.station} is taken (set by waves.station)."
        return _station(path, dataset, set(waves.dims) - {along}, str(given.station)), [note], None
    if (coordinates := _coordinates(dataset)) is None:
        return {}, [], None
    # WaveWatch III repeats the position of each station at every time.
    x, y = (field.isel({along: 0}, missing_dims="ignore") for field in coordinates)
    dims = list(dict.fromkeys((*x.dims, *y.dims)))
    if not set(dims) <= set(waves.dims) or np.prod([waves.sizes[dim] for dim in dims]) == 1:
        return {}, [], None
    if not is_in_degrees(x):
        raise InputError(f"{path}: holds waves at many places, but no longitudes. Save the one to use.")
    at_sea = np.zeros([waves.sizes[dim] for dim in dims], dtype=bool)
    for index in np.unique(np.linspace(0, waves.sizes[along] - 1, 5).astype(int)):
        instant = waves.isel({along: index}).transpose(*dims, ...)
        values = loaded(path, instant).reshape(*instant.shape[: len(dims)], -1)
        at_sea |= (values > 0).any(axis=-1)
    positions = np.stack([loaded(path, field.transpose(*dims)) for field in xr.broadcast(x, y)], axis=-1)
    nearest, note = nearest_place(path, np.where(at_sea[..., None], positions, np.nan).reshape(-1, 2), point)
    return dict(zip(dims, map(int, np.unravel_index(nearest, positions.shape[:-1])))), [note], positions[at_sea]


def _station(path: Path, dataset: xr.Dataset, dims: set[Hashable], station: str) -> dict[Hashable, int]:
    names: list[str] = []
    for field in dataset.variables.values():
        if field.ndim and field.dims[0] in dims and field.dtype.kind in "SUOi" and field.size < 10_000_000:
            letters = field.values.astype(str).reshape(field.shape[0], -1)
            labels = ["".join(row).strip().lower() for row in letters]
            if station.lower() in labels:
                return {field.dims[0]: labels.index(station.lower())}
            names += labels
    raise InputError(f"waves.station={station}: {path} has only {', '.join(names[:12]) or 'unnamed places'}.")


def _position(path: Path, here: xr.Dataset) -> np.ndarray | None:
    coordinates = _coordinates(here)
    if coordinates is None and {"metaDeployLongitude", "metaDeployLatitude"} <= set(here.variables):  # CDIP
        coordinates = here["metaDeployLongitude"], here["metaDeployLatitude"]
    if coordinates is None:
        return _position_in_attributes(here)
    if not is_in_degrees(coordinates[0]) or coordinates[0].size != coordinates[1].size:
        return None
    return mean_position(np.column_stack([loaded(path, field).ravel() for field in coordinates]))


def _position_in_attributes(dataset: xr.Dataset) -> np.ndarray | None:
    attributes = {str(name).lower(): value for name, value in dataset.attrs.items()}
    for names in (("longitude", "latitude"), ("lon", "lat"), ("site_longitude", "site_latitude")):
        with suppress(KeyError, TypeError, ValueError):
            position = np.array([[float(attributes[name]) for name in names]])
            return mean_position(position) if position.any() else None  # Zeros stand for an unknown place.
    return None
