import gzip

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from tests.support.sites import site_config
from wecfarm import InputError
from wecfarm.io.records.from_table import read_wave_table
from wecfarm.site.climate import read_climate
from wecfarm.waves.catalogue import Seas, bin_seas, catalogue
from wecfarm.waves.spectrum import energy_period_ratio, mean_direction


def climate_of(path, *more, centre=None):
    return read_climate(site_config(f"waves.path={path}", "waves.threshold_percent=0", *more).waves, centre)[0]


def energy(climate):
    return climate.weight @ (climate.hs_m**2 * climate.tp_s)


def sea(step, start="2001-01-01", end="2003-01-01"):
    """A synthetic sea with rough winters."""
    time = pd.date_range(start, end, freq=step, inclusive="left")
    day = ((time - pd.Timestamp("2001-01-01")) / pd.Timedelta("1D")).to_numpy()
    hs = 2 + np.cos(2 * np.pi * day / 365) + 0.6 * np.sin(day / 1.3)
    return pd.DataFrame({"time": time, "hs": hs, "tp": 7 + 1.5 * hs, "direction": (355 + 20 * np.sin(day)) % 360})


def winter(table):
    return table["time"].dt.month.isin([11, 12, 1, 2])


SAMPLINGS = {
    "half-hourly": lambda: sea("30min"),
    "three-hourly": lambda: sea("3h"),
    "winters sampled more often": lambda: pd.concat(
        [sea("30min").loc[winter], sea("3h").loc[lambda table: ~winter(table)]]
    ),
    "unsorted, winters twice": lambda: pd.concat([sea("1h"), sea("1h").loc[winter]]).sample(frac=1, random_state=0),
    "a summer missing": lambda: pd.concat([sea("1h", end="2001-04-01"), sea("1h", start="2001-10-01")]),
    "a fifth marked as missing": lambda: sea("1h").assign(
        hs=lambda table: table["hs"].mask(table.index % 5 == 0, 99.0)
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("sampling", SAMPLINGS)
def test_the_sampling_does_not_bias_the_climate(sampling):
    SAMPLINGS[sampling]().to_csv("sea.csv", index=False)
    truth, climate = sea("10min"), climate_of("sea.csv")
    assert energy(climate) == pytest.approx((truth["hs"] ** 2 * truth["tp"]).mean(), rel=0.005)
    assert mean_direction(climate.direction_deg, climate.weight) == pytest.approx(355, abs=0.5)
    assert climate.monthly[0, 0] > 5 * climate.monthly[6, 0]


def test_changing_steps_within_a_short_record_and_the_warning(caplog):
    pd.concat([sea("30min", "2001-01-01", "2001-03-01"), sea("3h", "2001-03-01", "2001-07-01")]).to_csv(
        "sea.csv", index=False
    )
    truth = sea("10min", end="2001-07-01")
    assert energy(climate_of("sea.csv")) == pytest.approx((truth["hs"] ** 2 * truth["tp"]).mean(), rel=0.005)
    assert "less than a year" in caplog.text


def test_files_join_whatever_their_format(caplog):
    sea("3h").to_csv("whole.csv", index=False)
    sea("3h", end="2002-03-01").to_excel("first.xlsx", index=False)
    later = sea("3h", start="2002-01-01").rename(columns={"hs": "VHM0", "tp": "VTPK", "direction": "VMDR"})
    later.set_index("time").to_xarray().to_netcdf("second.nc")
    assert energy(climate_of("[first.xlsx,second.nc]")) == pytest.approx(energy(climate_of("whole.csv")), rel=1e-9)
    assert "less than a year" not in caplog.text


@pytest.mark.parametrize(
    ("convention", "written"),
    [("nautical_from", 300), ("nautical_to", 120), ("cartesian_to", -30), ("cartesian_from", 150)],
)
def test_direction_conventions(tmp_path, convention, written):
    (tmp_path / "s.csv").write_text(f"hs,tp,direction,weight\n2,9,{written},5\n")
    assert climate_of("s.csv", f"waves.convention={convention}").direction_deg == pytest.approx([300])


def test_an_unnamed_period_is_never_guessed(tmp_path):
    (tmp_path / "s.csv").write_text("hs,period,direction,weight\n2,9,300,5\n")
    with pytest.raises(InputError, match=r"waves\.period=peak"):
        climate_of("s.csv")
    assert climate_of("s.csv", "waves.period=energy").tp_s == pytest.approx([9 / 0.903], rel=2e-3)


def test_the_catalogue_follows_the_study():
    seas = Seas(
        np.array([1.0, 1.2, 2.0, 9.0]),
        np.array([8.0, 8.4, 8.0, 15.0]),
        np.array([350.0, 10, 90, 0]),
        np.array([300.0, 300, 399.6, 0.4]),
    )
    climate, left_out = catalogue(bin_seas(seas, 0.25, 0.5), 0.05)
    assert climate.hs_m == pytest.approx([1.1, 2]) and climate.tp_s == pytest.approx([8.2, 8])
    assert np.cos(np.radians(climate.direction_deg)) == pytest.approx([1, 0])
    assert climate.weight == pytest.approx([600 / 999.6, 399.6 / 999.6]) and climate.hours_per_year == pytest.approx(
        8760 * 0.9996
    )
    assert left_out == pytest.approx(0.4 * 81 * 15 / (0.4 * 81 * 15 + 600 * 1.21 * 8.2 + 399.6 * 32))


def test_ndbc_2008_keeps_a_direction_of_99_and_drops_99_metres(data, tmp_path):
    path = data / "formats" / "46026h2008.txt"
    raw = np.loadtxt(path)
    record = read_wave_table(path, site_config().waves)
    assert np.array_equal(np.isnan(record.hs_m), raw[:, 8] == 99) and np.array_equal(
        np.isnan(record.direction_deg), raw[:, 11] == 999
    )
    (tmp_path / "n.txt").write_text(
        "#YY MM DD hh mm WVHT DPD MWD\n#yr mo dy hr mn m sec degT\n2008 01 01 00 00 2.0 9.0 99\n2008 01 01 01 00 "
        "99.00 99.00 999\n"
    )
    assert climate_of("n.txt").direction_deg == pytest.approx([99])
    (tmp_path / "n.txt.gz").write_bytes(gzip.compress(path.read_bytes()))
    good = raw[(raw[:, 8] < 99) & (raw[:, 9] < 99)]
    assert energy(climate_of("n.txt.gz")) == pytest.approx((good[:, 8] ** 2 * good[:, 9]).mean(), rel=0.02)


def test_ndbc_1998_has_two_digit_years_and_no_direction(data):
    path = data / "formats" / "46026h1998.txt"
    with pytest.raises(InputError, match=r"waves\.direction_deg"):
        climate_of(path)
    record = read_wave_table(path, site_config("waves.period=peak").waves)
    assert (str(record.time[1]), record.hs_m[1], record.tp_s[1]) == ("1998-01-01T01:00:00", 1.28, 12.5)
    assert climate_of(path, "waves.direction_deg=290").direction_deg == pytest.approx(290)


def test_ndbc_realtime_has_its_directions_on_other_rows(data):
    path = data / "formats" / "46097_realtime.txt"
    raw, climate = pd.read_csv(path, sep=r"\s+", skiprows=[1], na_values="MM"), climate_of(path)
    assert energy(climate) == pytest.approx((raw["WVHT"] ** 2 * raw["DPD"]).mean(), rel=0.01)
    directions = raw["MWD"].dropna().to_numpy()
    assert mean_direction(climate.direction_deg, climate.weight) == pytest.approx(
        mean_direction(directions, np.ones(len(directions))), abs=2
    )


def test_the_doe_hindcast_must_be_told_its_convention(data):
    path = data / "formats" / "wpto_pacwave_1995.csv"
    with pytest.raises(InputError, match=r"waves\.convention"):
        climate_of(path)
    climate = climate_of(path, "waves.convention=cartesian_to")
    assert 260 < mean_direction(climate.direction_deg, climate.weight) < 300  # Oregon's waves come from the west.


def test_sam_files_hold_the_energy_period(data):
    series = pd.read_csv(data / "formats" / "sam_wave_resource_timeseries.csv", skiprows=2)
    climate = climate_of(data / "formats" / "sam_wave_resource_timeseries.csv", "waves.direction_deg=270")
    assert energy(climate) * energy_period_ratio(3.3) == pytest.approx(
        (series["wave height"] ** 2 * series["wave period"]).mean(), rel=0.005
    )
    cells = pd.read_csv(data / "formats" / "sam_calwave_scatter.csv", skiprows=2, index_col=0)
    expected = cells.index.to_numpy() ** 2 @ cells.to_numpy() @ cells.columns.to_numpy(float) / cells.to_numpy().sum()
    climate = climate_of(data / "formats" / "sam_calwave_scatter.csv", "waves.direction_deg=270")
    assert energy(climate) * energy_period_ratio(3.3) == pytest.approx(expected)


def test_copernicus_takes_the_nearest_sea_cell(data):
    path = data / "formats" / "cmems_reduced_testdata_weather.nc"
    cell = xr.load_dataset(path).isel(latitude=10, longitude=9)
    climate = climate_of(path, centre=np.array([cell["longitude"], cell["latitude"]]) + 0.01)
    assert climate.weight @ climate.hs_m == pytest.approx(float(cell["VHM0"].mean()))
    with pytest.raises(InputError, match=r"waves\.point"):
        climate_of(path)


def test_era5_and_cdip_layouts():
    """Synthetic files with the names and dimensions that those services use."""
    time = pd.date_range("2001-01-01", periods=4, freq="h")
    dims = ("valid_time", "expver", "latitude", "longitude")
    cube = np.full((4, 2, 2, 2), np.nan)
    cube[:2, 0, :, 0] = cube[2:, 1, :, 0] = [1, 3]
    coordinates = {"valid_time": time, "expver": [1, 5], "latitude": [44.0, 43.5], "longitude": [356.0, 356.5]}
    xr.Dataset({"swh": (dims, cube), "mwp": (dims, cube * 3), "mwd": (dims, cube * 100)}, coordinates).to_netcdf(
        "era5.nc"
    )
    era5 = climate_of("era5.nc", "waves.point=[-3.5,43.5]")
    assert (era5.hs_m[0], era5.tp_s[0], era5.direction_deg[0]) == pytest.approx((3, 9 / energy_period_ratio(3.3), 300))
    columns = {
        "waveHs": [2, 2, 2, 9],
        "waveTp": [10] * 4,
        "waveTa": [6] * 4,
        "waveDp": [280] * 4,
        "waveFlagPrimary": [1, 1, 2, 4],
    }
    xr.Dataset(
        {name: ("waveTime", values) for name, values in columns.items()}, {"waveTime": time, "sstTime": time[:2]}
    ).to_netcdf("cdip.nc")
    cdip = climate_of("cdip.nc")
    assert (*cdip.hs_m, *cdip.tp_s, *cdip.direction_deg) == pytest.approx((2, 10, 280))


@pytest.mark.parametrize(
    "name",
    [
        "rm3_power_matrix_kW.csv",
        "gebco_2020_cantabria.nc",
        "perth_bathy.tif",
        "perth_bathy_xyz.zip",
        "gebco_2022_san_diego.asc",
    ],
)
def test_files_of_another_kind_are_named(data, name):
    with pytest.raises(InputError, match=name):
        climate_of(data / "formats" / name, "waves.direction_deg=270")


@pytest.mark.parametrize(
    ("name", "length"),
    [
        ("46026h2008.txt", 5000),
        ("cmems_reduced_testdata_weather.nc", 99_999),
        ("sam_calwave_scatter.csv", 700),
        ("46097_realtime.txt", 0),
    ],
)
def test_empty_and_cut_off_files_are_named(data, tmp_path, name, length):
    (tmp_path / name).write_bytes((data / "formats" / name).read_bytes()[:length])
    with pytest.raises(InputError, match=f"{name}.*(empty|cut off)"):
        climate_of(name, "waves.direction_deg=270")
