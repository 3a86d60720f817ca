"""Two periods in one record, NDBC's spectra with their directions, and dead sensors. The small files are synthetic."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.interpolate import RegularGridInterpolator

from tests.support.programs import ROOT
from wecfarm import InputError
from wecfarm.io.records.reading import read_record
from wecfarm.settings.waves import WaveInput
from wecfarm.site.climate import read_climate

TE_OVER_TP = 0.9033


def read(*paths, **keys):
    return read_record(WaveInput(path=tuple(map(str, paths)), **{"catalogue": "whole"} | keys))


def write(freq="h", **columns):
    table = pd.DataFrame(columns)
    table.insert(0, "time", pd.date_range("2020", periods=len(table), freq=freq))
    table.assign(direction=270).to_csv("waves.csv", index=False)
    return "waves.csv"


def by_frequency(name, *rows):
    lines = [f"2020 01 01 {hour:02} 40 {row}\n" for hour, row in enumerate(rows)]
    Path(name).write_text("#YY  MM DD hh mm .0500 .1000 .1500 .2000\n" + "".join(lines))
    return name


@pytest.mark.parametrize(
    "pattern",
    ["formats/46042w1996.txt.gz", pytest.param("humboldt/46022/SWD-46022-201*.txt.gz", marks=pytest.mark.slow)],
)
def test_hs_tp_and_tz_give_rm3_the_energy_of_the_spectra(data, pattern):
    rm3 = pd.read_csv(ROOT / "wecfarm/energy/devices/rm3.csv", index_col=0, comment="#")
    kw = RegularGridInterpolator((rm3.index, rm3.columns.astype(float)), rm3.values, bounds_error=False, fill_value=0)
    files = []
    for path in sorted(data.glob(pattern)):
        density = pd.read_csv(path, sep=r"\s+", na_values=999).filter(regex=r"^0?\.\d+$").dropna()
        hertz, density = density.columns.astype(float).values, density.values[density.values.any(axis=1)]
        m_1, m0, m2 = (density * np.gradient(hertz) @ hertz**order for order in (-1, 0, 2))
        files.append([4 * np.sqrt(m0), m_1 / m0, 1 / hertz[density.argmax(axis=1)], np.sqrt(m0 / m2)])
    hs_m, te_s, tp_s, tz_s = np.hstack(files)

    def energy(**periods):
        record = read(write(hs=hs_m, **periods))
        return np.nanmean(kw((record.hs_m, TE_OVER_TP * record.tp_s))) / kw((hs_m, te_s)).mean()

    assert energy(tp=tp_s, tz=tz_s) == pytest.approx(1, abs=0.02) and energy(tp=tp_s) < 0.93


@pytest.mark.parametrize(
    ("peak", "mean", "ratio"), [("tp", "tz", 0.780), ("T P1 (s)", "Tm01", 0.835), ("DPD", "APD", 0.780)]
)
def test_both_periods_of_a_jonswap_sea_give_its_own_and_a_gap_takes_the_other(peak, mean, ratio):
    record = read(write(hs=[2, 2, 2], **{peak: [10, np.nan, 10], mean: [10 * ratio, 10 * ratio, np.nan]}))
    assert record.tp_s == pytest.approx(10, rel=2e-3) and "likely" not in " ".join(record.log_lines)


@pytest.mark.parametrize("keys", [{"catalogue": "study"}, {"period": "peak"}, {"period_column": "tp"}])
def test_one_period_states_its_error_and_names_the_others(keys):
    record = read(write(hs=[2, 2], tp=[10, 10], tz=[5, 5], **{"Swell period (s)": [12, 12]}), **keys)
    account = " ".join(record.log_lines)
    assert record.tp_s == pytest.approx(10) and "likely about 8% too high" in account
    assert "look like periods: tz, Swell period (s)" in account


def test_ndbcs_spectra_take_the_direction_of_their_power():
    """The first spectrum has equal power in two bands, and the second has one band."""
    spectra = by_frequency("46042w2020.txt", "0.00 2.00 0.00 4.00", "0.00 5.00 0.00 0.00")
    directions = by_frequency("46042d2020.txt", "999 340 100 40", "10 270 10 10")
    coefficients = by_frequency("46042j2020.txt", "50 90 80 70", "50 90 80 70")
    record = read(directions, spectra, coefficients)
    assert record.direction_deg == pytest.approx([10, 270]) and record.hs_m[1] == pytest.approx(2)
    account = " ".join(record.log_lines)
    assert "46042j2020.txt holds neither spectra nor mean directions" in account and "like periods" not in account
    with pytest.raises(InputError, match="together with the spectral wave density"):
        read(directions)
    Path(directions).write_text(Path(directions).read_text().replace("2020 01", "2020 02"))
    with pytest.raises(InputError, match="other times or frequencies"):
        read(spectra, directions)


def test_ndbcs_spectra_take_directions_from_its_table_which_fills_their_gaps():
    spectra = by_frequency("46042w2020.txt", "0.00 5.00 0.00 0.00", "0.00 5.00 0.00 0.00")
    rows = [f"2020 01 01 {hour:02} 50 {hs_m} 10 300\n" for hour, hs_m in enumerate((2.5, 2.5, 1))]
    Path("46042h2020.txt").write_text("#YY MM DD hh mm WVHT DPD MWD\n" + "".join(rows))
    climate, _ = read_climate(WaveInput(path=(spectra, "46042h2020.txt"), catalogue="whole"))
    assert climate.record.hs_m == pytest.approx([2, 2, 1]) and climate.record.direction_deg == pytest.approx(300)


@pytest.mark.parametrize("seed", range(6))
def test_a_dead_or_frozen_sensor_is_a_gap_and_nothing_else_is(seed, caplog):
    rng = np.random.default_rng(seed)
    hs_m = np.interp(np.arange(3000), np.arange(0, 3000, 30), 0.4 + 2 * rng.weibull(1.6, 100)).round(1)
    te_s = rng.uniform(7, 10, 3000).round(1)
    assert np.isfinite(read(write(hs=hs_m, te=te_s)).hs_m).all() and "frozen" not in caplog.text
    start = rng.integers(2500)
    stuck = slice(start, start + rng.integers(200, 500))
    hs_m[stuck] = rng.choice([0, 1.23])
    gaps = np.flatnonzero(np.isnan(read(write(hs=hs_m, te=te_s)).hs_m))
    assert (gaps[0], gaps[-1] + 1) == (stuck.start, stuck.stop) and "dead or frozen sensor" in caplog.text


def test_a_smooth_season_is_not_frozen(caplog):
    hs_m = (2 + 0.8 * np.cos(np.arange(730) * 2 * np.pi / 365)).round(2)
    assert np.isfinite(read(write("D", hs=hs_m, te=8.0)).hs_m).all() and not caplog.text
