"""Power matrices as people lay them out. All but the RM3's are synthetic."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from wecfarm import InputError
from wecfarm.io.power_matrix import read_power_matrix
from wecfarm.settings.inputs import MatrixInput
from wecfarm.settings.parts import Device

HEIGHTS, PERIODS = np.array([1.0, 3, 5]), np.array([5.0, 7, 9])
KW = np.array([[10.0, 15, 16], [100, 140, 150], [200, 286, 280]])


def read(content, diameter_m=6, **keys):
    if isinstance(content, str):
        Path("matrix.csv").write_text(content)
        content = "matrix.csv"
    return read_power_matrix(MatrixInput(path=content, **keys), Device(diameter_m=diameter_m))


def laid_out(corner, above="", scale=1, turned=False, side=None, heights=HEIGHTS, periods=PERIODS):
    cells = pd.DataFrame(KW * scale, heights, periods)
    lines = (cells.T if turned else cells).to_csv().splitlines()
    lines[0] = corner + lines[0]
    if side is not None:
        lines = [f"{side if index == 2 else ''},{line}" for index, line in enumerate(lines)]
    return above + "\n".join(lines)


@pytest.mark.parametrize(
    "content",
    [
        laid_out("Hs/Te"),
        *(laid_out(corner, scale=1e3) for corner in ("Hs/Te (W)", "Hs [m] / Te [s] / P [W]", "Hs\\Te watts")),
        *(
            laid_out("Hs/Te", f"{title}\n", 1e3)
            for title in ("Power (W)", "# Values in Watts", "power_W", "Unit,W", "Power matrix [W],,,", "W")
        ),
        *(
            laid_out("Hs/Te", f"{title}\n", 1e-3)
            for title in ("Power (MW)", "P/MW", "PowerMW", "Mean output in megawatts, 286 kW rated")
        ),
        laid_out("Hs/Te", "A 0.3 MW device\nRated power (MW),0.286\n"),
        laid_out("Te/Hs", turned=True),
        laid_out("Te (s)", "Power (kW),Hs (m),,\n", turned=True),
        laid_out("Te", turned=True),
        laid_out("Hs → / Te ↓", turned=True),
        laid_out("", "Rows: energy period; columns: wave height\n", turned=True),
        laid_out("", ",,Te,,\n", side="Hs"),
        laid_out("", ",,,Hm0 (m),\nP (W),,,,\n", 1e3, turned=True, side="Te (s)"),
        laid_out("Hs (ft)/Te (s)", heights=HEIGHTS / 0.3048),
        laid_out("Hs_cm/Te", heights=HEIGHTS * 100),
        laid_out("Hs/Te (ft, s)".replace(",", ";"), heights=HEIGHTS / 0.3048),
        laid_out("Hs/Te", "Heights in feet\n", heights=HEIGHTS / 0.3048),
        laid_out("Hs/Te", heights=["0-2", "2-4", "4-6"], periods=["4-6 s", "6-8 s", "8-10 s"]),
        laid_out("Te", turned=True, heights=[f"{hs} m" for hs in HEIGHTS], periods=[f"{te} seconds" for te in PERIODS]),
    ],
)
def test_every_layout_gives_one_matrix(content, caplog):
    matrix = read(content)
    assert matrix.heights_m == pytest.approx(HEIGHTS) and matrix.periods_s == pytest.approx(PERIODS)
    assert matrix.values == pytest.approx(KW) and matrix.period_kind == "energy" and "WARNING" not in caplog.text


@pytest.mark.parametrize(
    ("content", "key", "value"),
    [
        (laid_out("Hs/Te", scale=1e3), "unit", "W"),
        (laid_out("Hs/Te", "Power (hp)\n"), "unit", "kW"),
        (laid_out("Hs/Te (kWh)"), "unit", "kW"),
        (laid_out("", turned=True), "heights", "across"),
        (laid_out("Te/Hs"), "heights", "down"),
        (laid_out("Hs (hands)/Te"), "height_unit", "m"),
    ],
)
def test_each_refusal_names_the_key_that_fixes_it(content, key, value):
    with pytest.raises(InputError, match=rf"energy\.{key}\b"):
        read(content)
    assert read(content, **{key: value}).values == pytest.approx(KW)


def test_an_unlikely_capture_width_is_warned_of(caplog):
    read(laid_out("Hs/Te", scale=1e-3))
    assert "is little for a device" in caplog.text
    read(laid_out("Hs/Te", scale=20), diameter_m=100)
    assert "is much for a device" not in caplog.text
    read(laid_out("Hs/Te", scale=20))
    assert "is much for a device" in caplog.text


def test_a_matrix_over_the_zero_crossing_period():
    assert read(laid_out("Hs/Tz")).periods_s == pytest.approx(PERIODS * 0.9033 / 0.7777, rel=0.005)


def test_the_rm3_transposed_and_from_sams_library(data):
    path, library = data / "formats/rm3_power_matrix_kW.csv", data / "project/sam/Wave Energy Converters.csv"
    cells = np.loadtxt(path, delimiter=",")
    np.savetxt("turned.csv", cells.T, delimiter=",")
    with pytest.raises(InputError, match=r"energy\.heights"):
        read(Path("turned.csv"))
    with pytest.raises(InputError, match=r"energy\.device to one of: RM3, RM5, RM6"):
        read(library)
    for matrix in (read(path), read(Path("turned.csv"), heights="across"), read(library, 20, device="rm3")):
        assert np.array_equal(matrix.values, cells[1:, 1:]) and np.array_equal(matrix.heights_m, cells[1:, 0])
