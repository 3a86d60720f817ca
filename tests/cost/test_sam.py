import csv
import pickle
import re

import numpy as np
import pytest

from tests.references import figures_of
from tests.support.sites import CRS, ORIGIN, bay, rough_site
from wecfarm import Constraints, CostTerm, Device, InputError, LinearCost, NodeCost, Problem
from wecfarm.config.compose import load_config
from wecfarm.cost.finance import Finance
from wecfarm.cost.sam import finance_of, sam_costs, sam_reference, sam_terms
from wecfarm.energy.devices import matrix_file
from wecfarm.energy.power_matrix import look_up
from wecfarm.geo.crs import WGS84, convert
from wecfarm.io.power_matrix import read_power_matrix
from wecfarm.io.tables.matrix import Matrix
from wecfarm.settings.costs import SamCosts
from wecfarm.settings.inputs import MatrixInput
from wecfarm.settings.on_site import SweepConfig

LAYOUT = ORIGIN + np.array([[400, 1500], [1200, 1600], [1800, 1900]])


def mean_kw(folder, name):
    """On SAM's default sea. RM3's matrix is ours, and the others are from SAM's library."""
    if name == "RM3":
        matrix = read_power_matrix(MatrixInput(path=str(matrix_file("builtin:rm3"))), Device())
    else:
        library = {
            row[0]: row[-1] for row in csv.reader((folder / "Wave Energy Converters.csv").read_text().splitlines())
        }
        table = np.array([row.split(";") for row in re.findall(r"\[(.*?)\]", library[name])], dtype=float)
        matrix = Matrix(table[1:, 0], table[0, 1:], table[1:, 1:], "energy")
    sea = np.genfromtxt(folder / "pysam_default_jpd_percent.csv", delimiter=",")
    return (look_up(matrix, *np.meshgrid(sea[1:, 0], sea[0, 1:], indexing="ij")) * sea[1:, 1:]).sum() / 100


@pytest.mark.parametrize("name", ["RM3", "RM5", "RM6"])
def test_a_devices_mean_power_is_sams(data, name):
    sams_kw = figures_of("sam")[name.lower()]["mean_kw"]
    assert mean_kw(data / "project" / "sam", name) == pytest.approx(sams_kw, rel=1e-9)


@pytest.mark.parametrize(("name", "count"), [("rm3", 7), ("rm5", 4), ("rm6", 4)])
def test_sams_cases_line_by_line(name, count):
    """Its twelve cases, and three more of RM3 with another depth, distance or spacing."""
    device = figures_of("sam")[name]
    assert len(device["parks"]) == count
    config = load_config(SweepConfig, [f"device={name}", "cost.eur_per_usd=0.5"])
    assert config.device.diameter_m * config.constraints.spacing_diameters == pytest.approx(600)
    for sam in device["parks"]:
        place = sam["spacing_m"], sam["depth_m"], sam["shore_m"]
        park = sam_reference(config.cost, sam["devices"], config.device.rated_kw, *place)
        lines = park.capex | park.opex
        lines["array_cable"] += lines.pop("risers")
        assert lines == pytest.approx({line: 0.5 * usd for line, usd in sam["usd"].items()}, rel=1e-9)
        assert park.capex_eur == pytest.approx(0.5 * sam["capex_usd"], rel=1e-9)
        aep_mwh = park.aep_mwh(device["mean_kw"])
        assert aep_mwh == pytest.approx(sam["aep_mwh"], rel=1e-9)
        assert park.lcoe(aep_mwh) == pytest.approx(0.5 * sam["lcoe_usd_per_mwh"], rel=1e-9)


def test_the_default_device_is_sams_generic_one():
    """Lines fitted to the costs of nrel-pysam 7.1.1.post1, as USD and USD/MW."""
    curves = {"structure": (7_092_078, 7_708_042), "power_take_off": (5_331_628, 1_550_104), "mooring": (0, 1_619_167)}
    lines = sam_reference(SamCosts(eur_per_usd=1), 7, 500, 600, 50, 5000).capex
    for name, (usd, usd_per_mw) in curves.items():
        assert lines[name] == pytest.approx(usd + 3.5 * usd_per_mw)


def problem_with(costs, terms, site=None):
    return Problem(
        site or bay(), 3, Device(rated_kw=286), Constraints(edge_nodes=0), costs=terms, finance=finance_of(costs)
    )


def test_a_problems_lines_are_the_references_but_for_the_site():
    costs = SamCosts()
    result = pickle.loads(pickle.dumps(problem_with(costs, sam_terms(costs)))).evaluate(LAYOUT)
    depth_m = result.park.site.depth.flat[result.park.nodes(LAYOUT)].mean()
    sam = sam_reference(costs, 3, 286, 600, depth_m, result.network.export_m - depth_m)
    assert list(result.capex) == list(sam.capex)
    assert result.opex == sam.opex
    for name in set(sam.capex) - {"array_cable", "contingency", "insurance", "reserve"}:
        assert result.capex[name] == pytest.approx(sam.capex[name]), name
    assert result.capex["array_cable"] == pytest.approx(0.92 * 1.1 * result.network.array_m * (162.81 + 4.4 * 0.286))
    assert result.capex["contingency"] == pytest.approx(0.08 * result.capex_eur / 1.12)
    assert result.lcoe == pytest.approx((0.108 * result.capex_eur + result.opex_eur_per_year) / result.aep_mwh)
    bare = problem_with(costs, sam_terms(costs, cable=False, mooring=False)).evaluate(LAYOUT).capex
    assert [bare[name] for name in ("export_cable", "array_cable", "risers", "mooring")] == [0] * 4


@pytest.mark.parametrize("seed", range(5))
def test_the_separable_form_is_exact_with_shares_of_every_kind_of_term(seed):
    rng = np.random.default_rng(seed)
    site, costs = rough_site(rng, 12, 14), SamCosts(port=(0, 0))
    terms = [
        *sam_terms(costs),
        NodeCost("rock", rng.uniform(0, 1e6, site.grid.shape), contingency=True),
        LinearCost("hubs", hub_eur=1e6, contingency=True),
        LinearCost("surveys", depth_eur_per_m=500, yearly=True),
    ]
    problem = problem_with(costs, terms, site)
    nodes = rng.choice(np.flatnonzero(problem.park.allowed), 3, replace=False)
    result = problem.evaluate(site.grid.points(nodes))
    assert problem.form.accuracy == "exact"
    assert problem.form.lcoe(nodes) == pytest.approx(result.lcoe, rel=1e-12)
    assert result.capex["reserve"] == pytest.approx(0.03 * result.capex_eur / 1.12)


def test_a_share_of_a_term_that_is_not_separable_is_a_bound():
    class Spread(CostTerm):
        name = "spread"
        contingency = True

        def cost(self, park, layout, network):
            return 1000 * np.ptp(layout[:, 0])

    without = problem_with(SamCosts(), sam_terms(SamCosts()))
    problem = without.with_costs(Spread())
    assert problem.form.accuracy == "bound"
    assert problem.form.lcoe(problem.park.nodes(LAYOUT)) == pytest.approx(without.evaluate(LAYOUT).lcoe)
    assert problem.evaluate(LAYOUT).capex_eur - without.evaluate(LAYOUT).capex_eur == pytest.approx(1.12 * 1.4e6)


def test_a_quoted_price_replaces_the_structure_and_the_pto():
    lines = sam_reference(SamCosts(device_eur=2e6), 5, 300, 600, 50, 5000).capex
    assert lines["structure"] + lines["power_take_off"] == 1e7


def test_a_port_in_metres_or_degrees():
    site, port = bay(), ORIGIN + [-3000, -4000]
    park = Problem(site).park
    assert "port_trips" not in [term.name for term in sam_costs()]
    for given in (port, convert(port, CRS, WGS84)):
        assert sam_costs(port=given, port_eur_per_km_year=100)[-1].separable(park).node_eur[0, 0] == pytest.approx(500)
    with pytest.raises(InputError, match=r"cost\.port"):
        sam_costs(port=(43.3, -3))[-1].separable(park)


@pytest.mark.parametrize(("charge", "years"), [(0.108, 20), (0.05, 20), (0.3, 5), (1, 1)])
def test_a_fixed_charge_is_a_loan_that_ends_with_the_lifetime(charge, years):
    finance, debt = Finance(lifetime_years=years, fixed_charge_rate=charge), 1.0
    for _ in range(years):
        debt = debt * (1 + finance.discount_rate) - charge
    assert debt == pytest.approx(0, abs=1e-9)
    assert finance.payback_years(1, charge * (1 + 1e-9)) == pytest.approx(years)
    assert finance.payback_years(1, charge * (1 - 1e-9)) is None


def test_a_discount_rate_replaces_the_fixed_charge_rate():
    assert finance_of(SamCosts(discount_rate=0.05, lifetime_years=25)) == Finance(0.05, 25)
    with pytest.raises(InputError, match="does not repay"):
        finance_of(SamCosts(lifetime_years=5))
