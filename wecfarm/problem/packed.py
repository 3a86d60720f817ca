"""A separable form as the flat arrays and plain numbers that kernels take."""

from typing import NamedTuple

import numpy as np

from wecfarm.jit import frozen, kernel, kernel_inline
from wecfarm.site.park import Park

# A node's record.
COLUMN, ROW, ENERGY, COST = range(4)


class PackedPark(NamedTuple):
    """The smallest window of the grid that holds every allowed node. Its arrays are read-only.

    A place is (row << 16) | column within the window. `records[row, column]` is the record of the
    nearest allowed node: its column and row, its yearly energy in MWh, and the cost of a device on it.
    """

    records: np.ndarray  # float32 (rows, columns, 4), so one look-up touches one cache line
    places: np.ndarray  # of every allowed node
    packing: np.ndarray  # the places of one feasible layout
    first_row: int
    first_column: int
    dx: float
    dy: float
    conflict_m2: float


class Prices(NamedTuple):
    """Present costs over the annuity, so that their sum over the yearly energy is the LCOE."""

    fixed: float
    export_per_m: float
    array_per_m: float
    node_factor: float
    landings: np.ndarray  # in metres from the window's corner


def pack_park(park: Park, node_eur: np.ndarray) -> PackedPark:
    from scipy.ndimage import distance_transform_edt

    rows, columns = np.nonzero(park.allowed)
    first_row, first_column = int(rows.min()), int(columns.min())
    window = slice(first_row, rows.max() + 1), slice(first_column, columns.max() + 1)
    near_rows, near_columns = distance_transform_edt(
        ~park.allowed[window], (park.grid.dy, park.grid.dx), return_distances=False, return_indices=True
    )
    records = np.empty((*near_rows.shape, 4), np.float32)
    records[..., COLUMN], records[..., ROW] = near_columns, near_rows
    records[..., ENERGY] = park.energy_mwh[window][near_rows, near_columns]
    records[..., COST] = node_eur[window][near_rows, near_columns]
    packed_rows, packed_columns = np.divmod(park.packing, park.grid.shape[1])
    return PackedPark(
        records=frozen(records),
        places=frozen((rows - first_row) << 16 | columns - first_column, np.uint32),
        packing=frozen((packed_rows - first_row) << 16 | packed_columns - first_column, np.uint32),
        first_row=first_row,
        first_column=first_column,
        dx=park.grid.dx,
        dy=park.grid.dy,
        conflict_m2=park.conflict_m2,
    )


def nodes_of(places: np.ndarray, packed: PackedPark, park: Park) -> np.ndarray:
    """Places as node numbers of the whole grid."""
    places = places.astype(np.int64)
    return ((places >> 16) + packed.first_row) * park.grid.shape[1] + (places & 0xFFFF) + packed.first_column


def places_of(nodes: np.ndarray, packed: PackedPark, park: Park) -> np.ndarray:
    rows, columns = np.divmod(nodes, park.grid.shape[1])
    return ((rows - packed.first_row) << 16 | columns - packed.first_column).astype(np.uint32)


@kernel_inline
def position(packed: PackedPark, place: int) -> tuple[float, float]:
    return (place & 0xFFFF) * packed.dx, (place >> 16) * packed.dy


@kernel_inline
def field(packed: PackedPark, place: int, which: int) -> float:
    return packed.records[np.uint32(place >> 16), np.uint32(place & 0xFFFF), which]


@kernel_inline
def allowed_place(packed: PackedPark, column: int, row: int) -> int:
    """The allowed place that is nearest to this node, which may lie outside the window."""
    rows, columns, _ = packed.records.shape
    place = min(max(row, 0), rows - 1) << 16 | min(max(column, 0), columns - 1)
    return int(field(packed, place, ROW)) << 16 | int(field(packed, place, COLUMN))


@kernel_inline
def sums_of(layout: np.ndarray) -> tuple[int, int]:
    """Of the devices' columns, and of their rows."""
    columns, rows = 0, 0
    for place in layout:
        columns, rows = columns + (place & 0xFFFF), rows + (place >> 16)
    return columns, rows


@kernel_inline
def centroid(packed: PackedPark, layout: np.ndarray) -> tuple[float, float]:
    columns, rows = sums_of(layout)
    return columns * packed.dx / len(layout), rows * packed.dy / len(layout)


@kernel
def copy(source: np.ndarray, target: np.ndarray) -> None:
    for index in range(len(source)):
        target[index] = source[index]
