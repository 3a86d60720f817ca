"""Waves from a scatter diagram."""

import numpy as np

from wecfarm.errors import InputError
from wecfarm.io.periods import ONE_PERIOD_ERROR
from wecfarm.io.records.quantities import peak_periods
from wecfarm.io.records.record import Record
from wecfarm.io.tables.matrix import read_matrix
from wecfarm.io.tables.table import Table
from wecfarm.settings.waves import WaveInput

_WHOLES = {"shares": 1, "percent": 100, "parts per thousand": 1000, "hours": 8760}


def read_scatter(table: Table, given: WaveInput) -> Record | None:
    """None if the table is no matrix."""
    if (matrix := read_matrix(table, given, "waves")) is None:
        return None
    total = matrix.values.sum()
    unit = next((unit for unit, whole in _WHOLES.items() if abs(total / whole - 1) < 0.05), None)
    if unit is None and not (total > 0 and (matrix.values == matrix.values.round()).all()):
        raise InputError(
            f"{table.path}: its cells sum to {total:.5g}, so they are not shares, percent, hours or counts. "
            "It may be cut off, or not a scatter diagram: check it."
        )
    rows, columns = np.nonzero(matrix.values)
    periods_s = matrix.periods_s[columns]
    tp_s, note = peak_periods(table.path, periods_s, matrix.period_kind, given)
    kind = given.period or matrix.period_kind
    return Record(
        str(table.path),
        "scatter",
        matrix.heights_m[rows],
        tp_s,
        np.full(len(rows), np.nan),
        weight=matrix.values[rows, columns],
        log_lines=[
            f"{table.path.name}: scatter diagram in {unit or 'counts'}, {len(rows)} occupied bins, over {note}.",
            matrix.log_text,
            *([] if kind is None or kind == "energy" else [ONE_PERIOD_ERROR[kind]]),
        ],
        te_s=periods_s if kind == "energy" else None,
    )
