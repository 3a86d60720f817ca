"""One file's waves in SI units and nautical directions."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

CALM_M = 0.25
BandKind = Literal["density", "direction", "other"]


@dataclass(frozen=True, eq=False)
class Bands:
    """One of NDBC's files by frequency, with `values` (rows, bands). A density is in m²/Hz."""

    kind: BandKind
    hertz: np.ndarray
    values: np.ndarray

    def mean_direction(self, directions_deg: np.ndarray) -> np.ndarray:
        """Of each row of a density: the direction of its deep-water power, given that of each band."""
        power = self.values * np.gradient(self.hertz) / self.hertz
        vector = np.nansum(power * np.exp(1j * np.radians(directions_deg)), axis=1)
        return np.where(vector == 0, np.nan, np.degrees(np.angle(vector)) % 360)


@dataclass(frozen=True, eq=False)
class Record:
    """Arrays of one length. A series has `time`; the others have `weight`. Missing values are NaN.

    `tp_s` is the JONSWAP peak period with the sea's energy period: the file's own, or else an estimate of it.
    """

    source: str  # the files' names, for messages
    kind: Literal["series", "states", "scatter"]
    hs_m: np.ndarray
    tp_s: np.ndarray
    direction_deg: np.ndarray
    time: np.ndarray | None = None
    weight: np.ndarray | None = None
    names: Sequence[str] = ()
    log_lines: list[str] = field(default_factory=list)
    te_s: np.ndarray | None = None  # the file's own energy period, if it has one
    spread_deg: np.ndarray | None = None  # the directional spread of the whole sea, if the file has it
    position: np.ndarray | None = None  # longitude and latitude of the cell or buoy, if the file says
    sea_cells: np.ndarray | None = None  # the positions of all that the file has on the same times, if several
    warnings: list[str] = field(default_factory=list)  # `read_record` logs them as warnings
    bands: Bands | None = None
