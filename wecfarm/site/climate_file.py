"""A site file's sea states, storms and dated record, and the physics that carried them."""

import json
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from wecfarm.errors import InputError
from wecfarm.waves.climate import Cells, Climate, DatedRecord, Physics, Storms

MAX_CELLS = 100
_SEAS = {"hs_m": "m", "tp_s": "s", "direction_deg": "degree"}
_STATES = _SEAS | {"weight": "1"}
# Optional arrays of a climate, with their dimensions.
_DATED = {
    "month_weights": ("month", "state"),
    "years": ("year",),
    "year_weights": ("year", "state"),
    "year_coverage": ("year",),
    "year_season_coverage": ("year",),
}
# The dated record's arrays, with their units and the steps that they are stored in.
_ROWS = {"hs_m": ("m", 0.001), "te_s": ("s", 0.01), "direction_deg": ("degree", 0.1)}
_EPOCH = "seconds since 1970-01-01"
# Readers of format 1 refuse more keys in the attribute `physics`, so these have an attribute of their own.
_MORE_PHYSICS = ("breaking", "north_deg")


def climate_variables(climate: Climate) -> dict[str, Any]:
    variables = _state_variables(climate, "state", "cell")
    if climate.monthly is not None:
        variables["monthly_power"] = ("month", climate.monthly[:, 0], {"units": "W m-1"})
        variables["monthly_direction"] = ("month", climate.monthly[:, 1], {"units": "degree"})
    for name, dims in _DATED.items():
        if getattr(climate, name) is not None:
            variables[name] = (dims, getattr(climate, name))
    return variables


def storm_variables(storms: Storms) -> dict[str, Any]:
    return _state_variables(storms.states, "storm", "storm_cell")


def record_variables(record: DatedRecord) -> dict[str, Any]:
    """Whole multiples of a small step, which compress to a few bytes a row."""
    variables: dict[str, Any] = {
        "record_time": ("row", record.time.astype("datetime64[s]").astype(np.int64), {"units": _EPOCH}),
        "record_state": ("row", record.state.astype(np.int16), {"long_name": "index along state, from 0"}),
    }
    for name, (unit, step) in _ROWS.items():
        counts = np.rint(getattr(record, name) / step).astype(np.int16)
        variables[f"record_{name}"] = ("row", counts, {"units": unit, "scale_factor": step})
    return variables


def stored_climate(path: Path, dataset: xr.Dataset) -> Climate | None:
    if (climate := _stored_states(path, dataset, "state", "cell")) is None:
        return None
    monthly = None
    if "monthly_power" in dataset:
        monthly = np.column_stack([dataset["monthly_power"].values, dataset["monthly_direction"].values])
    dated: dict[str, Any] = {
        name: stored_values(path, dataset, name, *dims) for name, dims in _DATED.items() if name in dataset
    }
    return replace(
        climate,
        hours_per_year=float(dataset.attrs["hours_per_year"]),
        monthly=monthly,
        record=_stored_record(path, dataset),
        **dated,
    )


def stored_storms(path: Path, dataset: xr.Dataset) -> Storms | None:
    states = _stored_states(path, dataset, "storm", "storm_cell")
    return None if states is None else Storms(states, extreme="extreme_hs" in dataset)


def stored_values(path: Path, dataset: xr.Dataset, name: str, *dims: str) -> np.ndarray:
    if name not in dataset.variables or set(dataset[name].dims) != set(dims):
        raise InputError(f"{path}: lacks {name}({', '.join(dims)}). Build the site again with `wecfarm site`.")
    return dataset[name].transpose(*dims).values


def _state_variables(climate: Climate, state: str, cell: str) -> dict[str, Any]:
    """The variables' names start with `state` or `cell`."""
    variables: dict[str, Any] = {f"{state}_name": (state, np.array(climate.names, dtype=object))}
    for name, unit in _STATES.items():
        variables[f"{state}_{name}"] = (state, getattr(climate, name), {"units": unit})
    if climate.cells is not None:
        for axis, values in zip("xy", climate.cells.points_m.T):
            variables[f"cell_{axis}"] = ("cell", values, {"units": "m"})
        for name, unit in _SEAS.items():
            variables[f"{cell}_{name}"] = (("cell", state), getattr(climate.cells, name), {"units": unit})
    if climate.point_m is not None:
        for axis, value in zip("xy", climate.point_m):
            variables[f"record_{axis}"] = ((), value, {"units": "m", "long_name": "where the sea states were measured"})
    return variables


def _stored_states(path: Path, dataset: xr.Dataset, state: str, cell: str) -> Climate | None:
    if not all(f"{state}_{name}" in dataset for name in ("name", *_STATES)):
        return None
    values = partial(stored_values, path, dataset)
    cells = None
    if f"{cell}_hs_m" in dataset:
        if dataset.sizes.get("cell", 0) > MAX_CELLS:
            raise InputError(f"{path}: declares more than {MAX_CELLS} cells along the boundary. Give fewer.")
        points_m = np.column_stack([values("cell_x", "cell"), values("cell_y", "cell")])
        cells = Cells(points_m, *(values(f"{cell}_{name}", "cell", state) for name in _SEAS))
    return Climate(
        names=tuple(map(str, dataset[f"{state}_name"].values)),
        **{name: dataset[f"{state}_{name}"].values for name in _STATES},
        cells=cells,
        point_m=np.array([values("record_x"), values("record_y")]) if "record_x" in dataset else None,
    )


def _stored_record(path: Path, dataset: xr.Dataset) -> DatedRecord | None:
    if "record_time" not in dataset:
        return None
    seconds, state, hs_m, te_s, direction_deg = (
        stored_values(path, dataset, f"record_{name}", "row") for name in ("time", "state", *_ROWS)
    )
    if dataset["record_time"].attrs.get("units") != _EPOCH:  # xarray writes times in a unit of its choice.
        seconds = xr.decode_cf(dataset[["record_time"]])["record_time"].values
    if not ((state >= 0) & (state < dataset.sizes["state"])).all():
        raise InputError(f"{path}: record_state names a sea state that it lacks. Build it again with `wecfarm site`.")
    return DatedRecord(seconds.astype("datetime64[s]"), hs_m, te_s, direction_deg, state.astype(int))


def physics_attributes(physics: Physics) -> dict[str, str]:
    values = asdict(physics)
    more = {name: values.pop(name) for name in _MORE_PHYSICS}
    return {"physics": json.dumps(values)} | ({"more_physics": json.dumps(more)} if any(more.values()) else {})


def stored_physics(attributes: dict[str, Any]) -> Physics | None:
    if "physics" not in attributes:
        return None
    values, more = json.loads(attributes["physics"]), json.loads(attributes.get("more_physics", "{}"))
    values |= {name: more[name] for name in _MORE_PHYSICS if name in more}
    return Physics(**values | {"sides": tuple(values["sides"])})
