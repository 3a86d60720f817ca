"""The whole catalogue against the record that it stands for."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.ndimage import zoom

from tests.support.sites import site_config
from wecfarm.energy.power_matrix import look_up
from wecfarm.geo.grid import Grid
from wecfarm.io.tables.matrix import Matrix
from wecfarm.settings.waves import WaveInput
from wecfarm.site.climate import read_climate
from wecfarm.site.offshore import read_offshore
from wecfarm.site.place import open_place
from wecfarm.waves.catalogue import Seas
from wecfarm.waves.climate import Physics
from wecfarm.waves.propagation import mean_power
from wecfarm.waves.spectrum import deep_water_power, energy_period_ratio
from wecfarm.waves.whole_catalogue import directions_of_similar, group_seas, merge_seas

RECORDS = {"bilbao": "santander/bilbao_offshore_buoy.nc", "la_jolla": "la_jolla/46225h2019.txt.gz"}


def whole(path, **keys):
    return read_climate(WaveInput(path=str(path), catalogue="whole", **keys))[0]


def energy(seas):
    return seas.weight * seas.hs_m**2 * seas.tp_s / seas.weight.sum()


def hourly(years=1, **columns):
    time = pd.date_range("2001", str(2001 + years), freq="h", inclusive="left")
    return pd.DataFrame({"time": time, "hs": 2.0, "tp": 9.0, "direction": 300.0} | columns)


@pytest.mark.parametrize("name", RECORDS)
def test_energy_yield_and_directions_are_the_records(data, name):
    table = pd.read_csv(data / "formats/rm3_power_matrix_kW.csv", index_col=0)
    matrix = Matrix(table.index.to_numpy(float), table.columns.to_numpy(float), table.to_numpy(float), "energy")
    hours = read_offshore(WaveInput(path=str(data / RECORDS[name]), catalogue="whole"), None).seas
    climate = whole(data / RECORDS[name])
    by_hour, by_state = (
        np.average(look_up(matrix, seas.hs_m, seas.tp_s * energy_period_ratio(3.3)), weights=seas.weight)
        for seas in (hours, climate)
    )
    assert len(climate.names) == 300 and climate.hours_per_year == 8760
    assert by_state == pytest.approx(by_hour, rel=0.005)
    assert energy(climate).sum() == pytest.approx(energy(hours).sum(), rel=1e-6)
    by_hour, by_state = (
        np.histogram(seas.direction_deg, [0, 210, 250, 300, 361], weights=energy(seas) / energy(seas).sum())[0]
        for seas in (hours, climate)
    )
    assert by_state == pytest.approx(by_hour, abs=0.04)


@pytest.mark.slow
@pytest.mark.parametrize("name", RECORDS)
def test_many_more_states_give_the_same_power(data, santander, name):
    grid, depth = Grid(santander.grid.x[::4], santander.grid.y[::4]), zoom(santander.depth, 65 / 257, order=0)
    if name == "la_jolla":
        keys = "area=[-117.37,32.82,-117.24,32.96]", "landing=[-117.254,32.867]", "bathymetry.positive=up"
        seabed = f"bathymetry.path={data / 'la_jolla/gebco_2022_la_jolla.asc'}"
        with open_place(site_config(seabed, *keys, "spacing_m=200")) as (place, _):
            grid, depth = place.grid, place.depth
    usual, fine = (
        mean_power(grid, depth, whole(data / RECORDS[name], states=count), Physics(breaking=True))[0][depth > 0]
        for count in (300, 5000)
    )
    assert np.sqrt(np.mean((usual - fine) ** 2)) < 0.00135 * fine.mean()


def test_opposite_seas_are_not_averaged():
    hourly(direction=np.resize([280.0, 80.0], 8760)).to_csv("two.csv", index=False)
    climate = whole("two.csv")
    assert climate.direction_deg == pytest.approx([80, 280]) and climate.weight == pytest.approx(0.5, abs=1e-3)


def test_any_seas_keep_their_energy_and_their_sectors():
    rng = np.random.default_rng(0)
    for rows, count in rng.integers([1, 12], [3000, 400], (20, 2)):
        seas = Seas(
            rng.gamma(2, 1, rows).round(), rng.uniform(2, 22, rows), rng.uniform(0, 360, rows), rng.random(rows)
        )
        member = group_seas(seas, count)
        states = merge_seas(seas, member)
        assert len(states.weight) == min(count, rows)
        assert energy(states).sum() == pytest.approx(energy(seas).sum())
        assert np.abs((states.direction_deg[member] - seas.direction_deg + 180) % 360 - 180).max() <= 30


def test_missing_directions_follow_those_of_similar_seas():
    high = np.arange(4000) % 2 == 0
    direction = np.where(high, 300.0, np.random.default_rng(0).choice([40.0, 200.0], 4000))
    seas = Seas(np.where(high, 5.0, 1.0), np.full(4000, 9.0), direction, np.ones(4000))
    filled = directions_of_similar(replace(seas, direction_deg=np.where(np.arange(4000) < 2000, np.nan, direction)))
    assert (filled[high] == 300).all() and (filled[:2000][~high[:2000]] == 40).mean() == pytest.approx(0.5, abs=0.06)


def test_years_and_months_keep_their_own_energy():
    table = hourly(3)
    dates = table["time"].dt
    table["hs"] = (1 + 0.2 * (dates.year - 2001)) * (2 + np.cos(dates.month / 2)) + np.sin(table.index / 30) / 2
    table = table[table["time"] < "2003-07-01"]
    table.to_csv("years.csv", index=False)
    climate, flux = whole("years.csv"), table["hs"] ** 2 * table["tp"]
    by_state = climate.hs_m**2 * climate.tp_s
    assert climate.years.tolist() == [2001, 2002, 2003]
    assert climate.year_coverage == pytest.approx([1, 1, 181 / 365])
    assert climate.year_weights @ by_state == pytest.approx(flux.groupby(dates.year).mean().to_numpy(), rel=0.005)
    assert climate.month_weights @ by_state == pytest.approx(flux.groupby(dates.month).mean().to_numpy(), rel=0.005)


def test_a_files_own_energy_period_gives_the_power():
    hourly(te=6.5).to_csv("both.csv", index=False)
    climate = whole("both.csv")
    assert deep_water_power(climate.hs_m, climate.tp_s * energy_period_ratio(3.3)) == pytest.approx(12_750, rel=1e-3)


@pytest.mark.parametrize(
    ("keys", "is_whole"),
    [
        ([], True),
        (["waves.catalogue=study"], False),
        (["waves.threshold_percent=0"], False),
        (["waves.period_bin_s=1"], False),
        (["waves.catalogue=whole", "waves.period_bin_s=1"], True),
    ],
)
def test_keys_of_the_studys_catalogue_choose_it(keys, is_whole, caplog):
    assert site_config(*keys).waves.whole == is_whole
    assert ("has no effect" in caplog.text) == (len(keys) == 2)
    assert not WaveInput().whole and not site_config().implied_by(["waves.height_bin_m"]).waves.whole
