"""Soundings in three columns of text."""

from collections import deque
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path

import numpy as np
import pandas as pd

from wecfarm.errors import InputError
from wecfarm.geo.crs import WGS84
from wecfarm.geo.sampling import Points
from wecfarm.io.bathymetry.rasters import crs_beside
from wecfarm.io.bathymetry.survey import Survey
from wecfarm.io.tables.numbers import MISSING_WORDS, decimal_mark
from wecfarm.io.tables.positions import find_positions
from wecfarm.io.tables.table import Table, plain_name, table_of
from wecfarm.io.tables.text import BLANKS, bounded_lines, find_delimiter, looks_numeric, open_text, split_lines
from wecfarm.io.units import unit_in_label, unit_in_titles

_KIND = "a bathymetry"
_CHUNK_ROWS = 1_000_000
_SEABED = (
    *("z", "depth", "waterdepth", "elevation", "elev", "height", "altitude", "bedlevel"),
    *("bathymetry", "bathy", "sounding", "value"),
)
_ABOUT_DEPTH = "depths?|elevations?|soundings?|heights?|z|vertical|values"
_ABOUT_POSITION = (
    "coord|horizontal|easting|northing|[xy]\\b(?!.*(z\\b|depth|elev))|xy\\b|posi|spacing|resolution|grid|cell"
)


def xyz_survey(path: Path, variable: str | None) -> Survey:
    """The start of the file goes through the table reader; the bulk is then streamed in the dialect that it found."""
    with open_text(path, _KIND) as stream:
        lines = bounded_lines(path, stream)
        start = [line[:10_000] for line in islice(lines, 400)]
        last = deque(filter(str.strip, lines), maxlen=1) or [line for line in start if line.strip()][-1:]
    delimiter = find_delimiter(start)
    whole = table_of(path, delimiter, list(split_lines(start, delimiter)))
    table = whole.under_header(lambda row: _seabed_column(replace(whole, header=row), variable) is not None)
    if table is None:
        table = _without_header(whole)
        columns, name, unit, position_unit, degrees = [0, 1, 2], "", "", "", False
    else:
        positions, seabed = find_positions(table), _seabed_column(table, variable)
        if positions is None or seabed is None:
            raise InputError(f"{path}: its header and the row of units under it do not fit together. Fix them.")
        columns, name, unit = [*positions.columns, seabed[0]], plain_name(table.header[seabed[0]]), seabed[1]
        position_unit, degrees = positions.unit, positions.in_degrees
    table.numbers(columns)
    if len(next(split_lines(last, delimiter))[1]) <= max(columns) and not last[0].startswith("#"):
        raise InputError(f"{path}: its last line is incomplete, so it is cut off. Download or save it again.")
    cells = [cell for column in columns for cell in table.cells(column)]
    decimal = decimal_mark(cells, delimiter) or "."
    thousands = next((mark for mark in ".,' " if mark != decimal and any(mark in cell for cell in cells)), None)
    return Survey(
        path,
        "XYZ points",
        Points(lambda: _chunks(path, delimiter, decimal, thousands, table.lines[0] - 1, columns)),
        name,
        crs=WGS84 if degrees else crs_beside(path),
        unit=unit or unit_in_titles(table.titles(), "length", _ABOUT_DEPTH, _ABOUT_POSITION),
        position_unit=position_unit,
    )


def _seabed_column(table: Table, variable: str | None) -> tuple[int, str] | None:
    """With its unit. None unless the header has positions too."""
    if find_positions(table) is None:
        return None
    if variable is not None and (column := table.find(plain_name(variable))) is not None:
        return column, unit_in_label(table.header[column], ["length"])
    if (seabed := table.find_with_unit(_SEABED, "length")) is None:
        raise InputError(
            f"{table.path}: it is not clear which column is the seabed. If this is a bathymetry, set "
            f"bathymetry.variable to one of: {', '.join(table.header[:12])}."
        )
    return seabed


def _without_header(table: Table) -> Table:
    first = next((index for index, row in enumerate(table.rows) if all(map(looks_numeric, filter(None, row)))), None)
    if first is None or any(len(list(filter(None, row))) != 3 for row in table.rows[first:]):
        raise InputError(
            f"{table.path}: is not a bathymetry that wecfarm knows: NetCDF, GeoTIFF, ESRI ASCII, three columns "
            "x y z, or a SWAN bottom file beside the deck that reads it. Check that this is the right file."
        )
    return replace(table, rows=table.rows[first:], lines=table.lines[first:], above=table.rows[:first])


def _chunks(
    path: Path, delimiter: str, decimal: str, thousands: str | None, skipped: int, columns: list[int]
) -> Iterator[np.ndarray]:
    with open_text(path, _KIND) as stream:
        for frame in pd.read_csv(
            stream,
            sep=r"\s+" if delimiter == BLANKS else delimiter,
            header=None,
            skiprows=skipped,
            usecols=columns,
            decimal=decimal,
            thousands=thousands,
            dtype=float,
            comment="#",
            na_values=MISSING_WORDS,
            skipinitialspace=True,
            chunksize=_CHUNK_ROWS,
        ):
            if len(rows := frame[columns].dropna(subset=columns[:2]).to_numpy()):
                yield rows
