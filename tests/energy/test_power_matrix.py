from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from tests.support.programs import ROOT
from tests.support.sites import bay, problems_on
from wecfarm import InputError
from wecfarm.waves.climate import Climate, Physics
from wecfarm.waves.spectrum import energy_period_ratio

# Two seas on bin centres of the RM3 matrix.
CLIMATE = Climate(
    ("a", "b"),
    np.array([1.75, 3.25]),
    np.array([7.5, 9.5]) / energy_period_ratio(3.3),
    np.array([0.0, 330]),
    np.array([0.75, 0.25]),
)


def park_with(site, path, *more):
    return problems_on(site, "energy=power_matrix", f"energy.path={path}", *more)[1]["cable"].park


def test_deep_water_yields_the_matrixs_own_cells(tmp_path, caplog):
    cells = pd.read_csv(ROOT / "wecfarm/energy/devices/rm3.csv", index_col=0, comment="#")
    path = tmp_path / "rm3_power_matrix_kW.csv"
    cells.to_csv(path, index_label="")  # The file does not say which period it has.
    mild, rough = cells.loc[1.75, "7.5"], cells.loc[3.25, "9.5"]
    site = replace(bay(), depth=np.full((48, 60), 3000.0), climate=CLIMATE, physics=Physics())
    park = park_with(site, path, "energy.availability=0.9")
    assert park.rated_kw == 286 and "energy.period" in caplog.text
    assert park.energy_mwh == pytest.approx(0.9 * 8.76 * (0.75 * mild + 0.25 * rough), rel=0.005)
    assert park_with(site, path, "device.rated_kw=100").energy_mwh == pytest.approx(
        8.76 * (0.75 * mild + 25), rel=0.005
    )


def test_each_node_has_its_own_waves(tmp_path):
    (tmp_path / "linear.csv").write_text("Hs/Tp,4,20\n0,0,0\n8,320,1600\n")  # 10 x Hs x Tp
    hs, te = np.random.default_rng(0).uniform([[[[0.5]]], [[[5]]]], [[[[6]]], [[[15]]]], (2, 2, 48, 60))
    hs[0, 30, 30] = 13  # beyond the matrix, so the device is shut down
    park = park_with(replace(bay(), climate=CLIMATE, state_hs_m=hs, state_te_s=te), "linear.csv")
    assert park.energy_mwh == pytest.approx(
        8.76 * np.tensordot(CLIMATE.weight, 10 * hs * (hs < 12) * te / energy_period_ratio(3.3), 1)
    )


def test_what_is_missing_is_named(tmp_path):
    (tmp_path / "m.csv").write_text("Hs/Te,4,20\n0,0,0\n8,320,1600\n")
    with pytest.raises(InputError, match="only their mean power"):
        park_with(bay(), "m.csv")
    (tmp_path / "m.csv").write_text("x,y\n1,2\n")
    with pytest.raises(InputError, match=r"m\.csv: is not a power matrix"):
        park_with(bay(), "m.csv")
