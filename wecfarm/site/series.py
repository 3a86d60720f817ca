"""The dated waves at a place on a site: each row of its record, changed as the row's sea state is."""

import numpy as np
import pandas as pd

from wecfarm.errors import InputError
from wecfarm.site.model import Site
from wecfarm.site.state_fields import state_fields
from wecfarm.waves.climate import Physics
from wecfarm.waves.spectrum import energy_period_ratio


def series_at(site: Site, node: int) -> pd.DataFrame:
    """`hs_m` and `te_s` at a numbered node, for each of the record's times."""
    climate = site.climate
    if climate is None or climate.record is None:
        raise InputError(
            "The site holds no dated record. Build it with `wecfarm site` from a series, with waves.catalogue=whole."
        )
    record = climate.record
    hs_m, te_s = _states_at(site, node)
    height_ratio = hs_m / climate.hs_m
    period_ratio = te_s / (climate.tp_s * energy_period_ratio((site.physics or Physics()).gamma))
    columns = {"hs_m": record.hs_m * height_ratio[record.state], "te_s": record.te_s * period_ratio[record.state]}
    return pd.DataFrame(columns, index=pd.DatetimeIndex(record.time, name="time"))


def _states_at(site: Site, node: int) -> tuple[np.ndarray, np.ndarray]:
    for nodes, hs_m, te_s, _ in state_fields(site):
        if 0 <= (column := node - (nodes.start or 0)) < hs_m.shape[1]:
            return hs_m[:, column], te_s[:, column]
    raise IndexError(f"The site has no node {node}.")
