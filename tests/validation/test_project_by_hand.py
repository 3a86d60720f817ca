"""The costs and energy of a small synthetic project, through its keys, against SAM, MoorPy and hand calculations."""

from contextlib import chdir
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import wecfarm
from tests.references import figures_of
from tests.support.projects import flat_shelf, project_on
from tests.support.sites import ORIGIN

EUR_PER_USD, DEPTH_M, RATED_KW = 0.5, 50, 286
# Three devices in a line from the landing, so that one cable carries the power of the next.
LAYOUT = ORIGIN + np.array([[2000.0, 1600], [2000, 2400], [2000, 3200]])
KEYS = {
    "park.devices": 3,
    "energy.path": "level.csv",
    "device.rated_kw": RATED_KW,
    "energy.shadows": False,
    "energy.efficiency": 0.9,
    "energy.availability": 0.8,
    "energy.other_losses": 0.05,
    "cables.array_kv": 3,
    "cables.array_mw": [1],
    "cables.array_ohm_per_km": [0.5],
    "cables.array_usd_per_m": [100],
    "cables.export_kv": 5,
    "cables.export_mw": [0.5],
    "cables.export_ohm_per_km": [0.4],
    "cables.export_usd_per_m": [300],
    "cables.loss_eur_per_mwh": 0,
    "mooring.load_kn": 300,
    "mooring.extreme_hs_m": 11.9,
    "mooring.least_offset_hs": 0,
    "mooring.max_radius_m": 600,
    "mooring.connector_share": 0.25,
    "mooring.installation_eur": 7000,
    "cost.eur_per_usd": EUR_PER_USD,
    "cost.price_eur_per_mwh": 400,
    "cost.port": (ORIGIN + [2000, -3000]).tolist(),
    "cost.port_eur_per_km_year": 100,
}
DEVICE_MWH = 120 * 8.760 * 0.9 * 0.8 * 0.95
MARKUPS = {"contingency": 0.08, "insurance": 0.01, "reserve": 0.03}


@pytest.fixture(scope="module")
def park(tmp_path_factory):
    with chdir(tmp_path_factory.mktemp("project")):
        Path("level.csv").write_text("Hs/Te,4,20\n0.5,120,120\n8,120,120\n")  # 120 kW in every sea
        return project_on(flat_shelf(DEPTH_M), **KEYS).evaluate(LAYOUT)


def test_the_lines_that_no_site_changes_are_sams(park):
    sam = figures_of("sam")["rm3"]["parks"][1]
    ten = park.problem.evaluate(ORIGIN + 1000 + 600 * np.indices((4, 3)).reshape(2, -1).T[: sam["devices"]])
    lines = sam["usd"].keys() - {"mooring", "array_cable", "export_cable", *MARKUPS}
    assert len(lines) == 12
    for line in lines:
        assert (ten.capex | ten.opex)[line] == pytest.approx(EUR_PER_USD * sam["usd"][line], rel=1e-9), line


def test_a_mooring_is_moorpys_chain_and_anchor_with_connectors_and_installation(park):
    table = figures_of("moorpy")
    leg = next(dict(zip(table["columns"], leg)) for leg in table["legs"] if leg[:2] == [DEPTH_M, 300])
    leg_eur = EUR_PER_USD * (1.25 * leg["chain_usd"] + leg["anchor_usd"]) + 7000
    assert park.capex["mooring"] == pytest.approx(3 * 3 * leg_eur, rel=1e-4)
    assert np.linalg.norm(park.anchors - LAYOUT[:, None], axis=-1) == pytest.approx(leg["radius_m"], rel=7.5e-4)


def test_cables_are_bought_with_a_tenth_to_spare(park):
    """The park's 858 kW need two export cables of 500 kW."""
    assert park.capex["array_cable"] == pytest.approx(EUR_PER_USD * 100 * 1.1 * park.network.array_m)
    assert park.capex["export_cable"] == pytest.approx(EUR_PER_USD * 2 * 300 * 1.1 * park.network.export_m)
    assert park.capex["risers"] == pytest.approx(EUR_PER_USD * 100 * 1.1 * 3 * 1.5 * DEPTH_M)


def test_markups_are_shares_of_all_other_investment(park):
    base_eur = sum(eur for line, eur in park.capex.items() if line not in MARKUPS)
    for line, share in MARKUPS.items():
        assert park.capex[line] == pytest.approx(share * base_eur)


def test_trips_from_the_port_are_paid_every_year(park):
    assert park.opex["port_trips"] == pytest.approx(100 * (4.6 + 5.4 + 6.2))


def test_the_lcoe_and_the_npv_follow_from_the_cash_flow(park):
    assert park.lcoe == pytest.approx((0.108 * sum(park.capex.values()) + sum(park.opex.values())) / park.aep_mwh)
    discounted = park.problem.replace(finance=wecfarm.Finance(0.06, 25, 400)).evaluate(LAYOUT)
    income_eur = 400 * discounted.aep_mwh - sum(discounted.opex.values())
    npv_eur = sum(income_eur / 1.06**year for year in range(1, 26)) - sum(discounted.capex.values())
    assert discounted.npv_eur == pytest.approx(npv_eur)


def resistive_loss_mwh(devices, kv, ohm_per_km, length_m):
    """Three conductors at a power factor of 0.95, with the loss-load factor of docs/cables.md."""
    amperes = devices * RATED_KW / (np.sqrt(3) * kv * 0.95)
    rated_loss_w = 3 * amperes**2 * ohm_per_km * 1.1 * length_m / 1000
    load_factor = DEVICE_MWH / (RATED_KW * 8.760)
    return rated_loss_w * (0.3 * load_factor + 0.7 * load_factor**2) * 8760 / 1e6


def test_the_energy_ashore_is_the_yield_less_each_cables_loss(park):
    array = [cable for cable in park.network.cables if cable.kind == "array"]
    assert sorted(cable.load for cable in array) == [1, 2, 3]
    loss_mwh = sum(resistive_loss_mwh(cable.load, 3, 0.5, cable.length_m) for cable in array)
    loss_mwh += 3 * resistive_loss_mwh(1, 3, 0.5, 1.5 * DEPTH_M)
    loss_mwh += resistive_loss_mwh(3, 5, 0.4 / 2, park.network.export_m)
    assert park.cable_loss_mwh == pytest.approx(loss_mwh)
    assert park.aep_mwh == pytest.approx(3 * DEVICE_MWH - loss_mwh)
    assert park.device_mwh.sum() == pytest.approx(park.aep_mwh)


def test_energy_counts_only_the_hours_that_the_climate_covers(park):
    site = replace(park.problem.site, hours_per_year=6000.0)
    energy = wecfarm.AvailablePower(capture_width_m=4, efficiency=0.5, availability=0.9)
    power_w_per_m = site.power.flat[park.problem.park.nodes(LAYOUT)]
    found = wecfarm.Problem(site, energy=energy).evaluate(LAYOUT)
    assert found.device_mwh == pytest.approx(power_w_per_m * 4 * 0.5 * 0.9 * 6000 / 1e6)
