"""A project from objects alone, and parts that are replaced, wrapped or subclassed. The sites are synthetic."""

import dataclasses
import pickle
from dataclasses import dataclass

import numpy as np
import pytest

import wecfarm
from tests.support.projects import sea, shelf
from tests.support.sites import ORIGIN
from wecfarm import (
    Annealing,
    Availability,
    AvailablePower,
    Catenary,
    EnergyField,
    InputError,
    LinearCost,
    NodeCost,
    PowerMatrix,
    Problem,
    Star,
    Tree,
    Wakes,
)
from wecfarm.optimisers.choice import choose_optimiser
from wecfarm.waves.climate import Climate, Physics

KEYS = {"study": "project", "park.devices": 3}
LAYOUT = ORIGIN + np.array([[2100.0, 3450], [2100, 4200], [2850, 4200]])
RM3 = {"path": "builtin:rm3", "availability": 0.95, "pto_efficiency": 0.8}


@pytest.fixture(scope="module")
def site():
    return shelf()


@pytest.fixture(scope="module")
def project(site):
    return wecfarm.load_problem(KEYS, site=site)


def assert_same(one, other):
    """In every figure of a layout, and in the form that the bound rests on."""
    figures, expected = one.evaluate(LAYOUT), other.evaluate(LAYOUT)
    assert figures.capex == pytest.approx(expected.capex, rel=1e-12)
    assert (figures.opex, figures.aep_mwh) == (pytest.approx(expected.opex), pytest.approx(expected.aep_mwh, rel=1e-12))
    nodes = one.park.nodes(LAYOUT)
    assert one.form.lcoe(nodes) == pytest.approx(other.form.lcoe(nodes), rel=1e-12)
    assert np.array_equal(one.park.allowed, other.park.allowed)


def test_a_project_from_objects_is_that_of_the_keys(site, project):
    rates = {"structure_usd": 3135478, "structure_usd_per_mw": 8174919, "pto_usd": 0, "pto_usd_per_mw": 2481879}
    built = Problem(
        site,
        devices=3,
        device=wecfarm.Device(diameter_m=20, rated_kw=286, draft_m=35),
        constraints=wecfarm.Constraints(min_depth_m=40, max_depth_m=100, spacing_diameters=30),
        energy=PowerMatrix("builtin:rm3").with_losses(Availability(0.95), Wakes(pto_efficiency=0.8)),
        cables=Tree(junction_eur=50_000),
        moorings=Catenary(max_radius_m=300, types=("chain", "rope"), max_slope_deg=10),
        costs=wecfarm.sam_costs(**rates, pto_exponent=0.91),
        finance=wecfarm.Finance(fixed_charge_rate=0.108),
    )
    assert_same(built, project)
    assert_same(pickle.loads(pickle.dumps(built)), project)


@pytest.mark.parametrize(
    ("part", "keys"),
    [
        ("moorings", {"mooring.leg_count": 6}),
        ("moorings", {"mooring": "by_depth"}),
        ("cables", {"cables.export_usd_per_m": [20, 30, 40, 50]}),
        ("cables", {"cables": "star"}),
        ("finance", {"cost.discount_rate": 0.02}),
        ("costs", {"cost.device_eur": 1e8}),
    ],
    ids=str,
)
def test_a_replaced_part_gives_the_problem_that_is_made_with_it(site, project, part, keys):
    fresh = wecfarm.load_problem(KEYS | keys, site=site)
    replaced = project.replace(**{part: getattr(fresh, part)})
    assert replaced.evaluate(LAYOUT).lcoe != pytest.approx(project.evaluate(LAYOUT).lcoe, rel=1e-4)
    assert_same(replaced, fresh)
    assert_same(replaced.replace(**{part: getattr(project, part)}), project)


def test_six_legs_cost_twice_as_much_as_three(project):
    six = project.replace(moorings=dataclasses.replace(project.moorings, leg_count=6)).evaluate(LAYOUT)
    three = project.evaluate(LAYOUT)
    assert six.capex["mooring"] == pytest.approx(2 * three.capex["mooring"])
    assert six.capex["contingency"] - three.capex["contingency"] == pytest.approx(0.08 * three.capex["mooring"])


def test_the_bound_follows_cheaper_cables(project):
    cheap = project.replace(cables=Tree(array_usd_per_m=(1, 1, 1), export_usd_per_m=(1, 1, 1, 1)))
    best = wecfarm.optimise(cheap, wecfarm.BranchAndBound(generations=10))
    assert 0.97 * best.lcoe < best.lower_bound <= best.lcoe


def test_a_tree_brings_its_lines_to_the_default_costs_and_takes_them_away(site):
    star = Problem(site, 3)
    buried = star.replace(cables=Tree(burial_eur_per_m=np.full(site.depth.shape, 10.0)))
    result = buried.evaluate(LAYOUT)
    assert result.capex["cable_burial"] == pytest.approx(10 * result.network.length_m)
    assert result.capex["risers"] > 0
    assert_same(buried.replace(cables=Star()), star)
    without = buried.replace(costs=[term for term in buried.costs if term.name != "risers"])
    assert "risers" not in without.with_costs(LinearCost("survey", park_eur=1e6)).evaluate(LAYOUT).capex


def test_costs_that_are_all_the_users_charge_the_parts_only_when_asked(project):
    own = project.replace(costs=[LinearCost("devices", device_eur=2e6)])
    assert own.evaluate(LAYOUT).capex == {"devices": 6e6}
    assert sum("part_costs" in warning for warning in own.evaluate(LAYOUT).warnings) == 2
    charged = own.with_costs(*wecfarm.part_costs()).evaluate(LAYOUT)
    assert charged.capex["mooring"] == project.evaluate(LAYOUT).capex["mooring"]
    assert charged.capex["export_cable"] > 0
    assert "part_costs" not in " ".join(charged.warnings)


@pytest.mark.parametrize(("contingency", "markup"), [(False, 1.0), (True, 1.12)])
def test_a_users_term_takes_contingency_only_if_it_opts_in(site, project, contingency, markup):
    rock = NodeCost("rock", np.full(site.depth.shape, 1e5), contingency=contingency)
    added_eur = project.with_costs(rock).evaluate(LAYOUT).capex_eur - project.evaluate(LAYOUT).capex_eur
    assert added_eur == pytest.approx(markup * 3e5)


def test_a_category_that_is_not_known_is_refused_or_named(site, caplog):
    class Piles(wecfarm.CostTerm):
        name, category, contingency = "piles", "moorings", 0.1

    with pytest.raises(InputError, match="category=moorings is not valid"):
        LinearCost("piles", category="moorings")
    Problem(site).with_costs(Piles())
    assert "piles: its category 'moorings' is ignored" in caplog.text
    assert "piles: its contingency 0.1 is ignored" in caplog.text


@pytest.mark.parametrize("name", ["structure", "installation", "mooring"])
def test_a_term_in_the_place_of_a_built_in_line_keeps_its_contingency_unless_it_opts_out(project, name):
    before = project.evaluate(LAYOUT)
    for keys, markups in (({}, 0), ({"contingency": False}, -0.12)):
        own = LinearCost(name, park_eur=before.capex[name], **keys)
        after = project.replace(costs=[own if term.name == name else term for term in project.costs]).evaluate(LAYOUT)
        assert after.capex_eur == pytest.approx(before.capex_eur + markups * before.capex[name])


def test_a_yearly_cost_takes_no_contingency(project):
    rent = LinearCost("rent", park_eur=1e5, yearly=True, contingency=True)
    assert project.with_costs(rent).evaluate(LAYOUT).capex == pytest.approx(project.evaluate(LAYOUT).capex)


def by_depth(site):
    return np.clip(1 - site.depth / 400, 0, 1)


@dataclass(frozen=True)
class OwnField(PowerMatrix):
    def field(self, site, device, allowed):
        whole = super().field(site, device, allowed)
        return EnergyField(whole.mwh * by_depth(site), whole.rated_kw)


class Wrapper(wecfarm.EnergyModel):
    def __init__(self, inner):
        self.inner = inner

    def field(self, site, device, allowed):
        whole = self.inner.field(site, device, allowed)
        return dataclasses.replace(whole, mwh=whole.mwh * by_depth(site))


class Forgetful(Availability):
    def factor(self, site):
        by_depth(site)


class ByDepth(Availability):
    def factor(self, site):
        return by_depth(site)


@pytest.mark.parametrize(
    "energy",
    [
        OwnField(**RM3, shadows=True),
        OwnField(**RM3).with_losses(Wakes(0.8)),
        Wrapper(PowerMatrix(**RM3, shadows=True)),
        Wrapper(PowerMatrix(**RM3)).with_losses(Wakes(0.8)),
        PowerMatrix(**RM3, shadows=True).with_losses(ByDepth()),
    ],
    ids=["subclass", "subclass with wakes", "wrapper", "wrapper with wakes", "loss"],
)
def test_an_availability_by_node_keeps_the_wakes_and_the_compiled_search(site, project, energy):
    plain = project.replace(cables=Star())
    problem = plain.replace(energy=energy)
    before, after = plain.evaluate(LAYOUT), problem.evaluate(LAYOUT)
    nodes = problem.park.nodes(LAYOUT)
    assert before.wake_loss.max() > 1e-3
    assert after.wake_loss == pytest.approx(before.wake_loss)
    assert after.device_mwh == pytest.approx(before.device_mwh * by_depth(site).flat[nodes])
    assert problem.objective.lcoe(nodes[None])[0] == pytest.approx(after.lcoe, rel=2e-4)
    assert problem.score_nodes(nodes)[0] == pytest.approx(after.lcoe, rel=1e-9)
    assert problem.form.lcoe(nodes) < after.lcoe and problem.form.is_bound
    assert isinstance(choose_optimiser(problem.replace(cables=Tree()), "sweep"), Annealing)


def test_losses_come_once_off_a_model_that_has_its_own_interaction(site):
    class Halved(AvailablePower):
        def energy(self, park, layout):
            return super().energy(park, layout) / 2

    class Constant(AvailablePower):
        def energy(self, park, layout):
            return np.full(len(layout), 100.0)

    for energy in (Halved(20), Constant()):
        plain = Problem(site, 3, energy=energy)
        result = plain.replace(energy=energy.with_losses(Availability(by_depth(site)), Wakes())).evaluate(LAYOUT)
        left = by_depth(site).flat[plain.park.nodes(LAYOUT)] * (1 - result.wake_loss)
        assert result.device_mwh == pytest.approx(plain.evaluate(LAYOUT).device_mwh * left)
        assert result.wake_loss.max() > 0 and not result.problem.objective.is_complete


def test_availabilities_multiply_and_leave_the_wakes_as_they_are(site):
    def park_with(*losses):
        energy = AvailablePower(20)
        for loss in losses:
            energy = energy.with_losses(loss)
        return Problem(site, 3, energy=energy).evaluate(LAYOUT)

    whole, less = park_with(Wakes()), park_with(Availability(0.5), Wakes(), Availability(0.8))
    assert whole.wake_loss.max() > 1e-3
    assert less.wake_loss == pytest.approx(whole.wake_loss)
    assert less.device_mwh == pytest.approx(0.4 * whole.device_mwh)


@pytest.mark.slow
def test_a_sweep_anneals_a_model_with_wakes_by_the_annealing_keys_and_states_what_it_assumes(site, caplog):
    site.save("shelf.nc")
    keys = {"site.path": "shelf.nc", "scenario": "cable", "park.devices": 3, "executions": 1, "analysis.run": "range"}
    keys |= {"annealing.temperatures": 7, "analysis.pairwise_q": False, "runner": "serial", "tracking": "none"}
    results = wecfarm.sweep(keys | {"optimum.time_limit_s": 1}, energy=AvailablePower(20).with_losses(Wakes()))
    assert results.curves("cable", 0.1, 0.8).shape == (1, 7)
    assert "no effect" not in caplog.text
    assert "assumed to grow with the square of the wave height" in (results.folder / "report.html").read_text()


def test_a_model_without_a_matrix_takes_its_capture_width_from_the_waves_behind_it():
    """What is missing, summed round a circle, is the crest that the device inside absorbed."""
    one = Climate(("a",), np.array([2.0]), np.array([8.0]), np.array([270.0]), np.array([1.0]))
    physics = Physics(sides=("N", "S", "E", "W"), friction_m2_per_s3=0)
    deep = sea(np.full((21, 21), 300.0), 100.0, [[0.0, 0]], one, physics)
    problem = Problem(deep, 2, energy=AvailablePower(12, efficiency=0.5).with_losses(Wakes(pto_efficiency=0.5)))
    turns = np.exp(2j * np.pi * np.arange(36) / 36)
    lost = [problem.park.wakes.loss_shares(ORIGIN + 1000 + [[0, 0], [500 * t.real, 500 * t.imag]])[1] for t in turns]
    assert np.mean(lost) * 2 * np.pi * 500 == pytest.approx(12, rel=0.02)


def test_a_matrix_from_an_array_is_that_of_its_file(site, tmp_path):
    heights_m, periods_s = np.array([0.5, 1.5, 2.5, 4.5]), np.array([5.0, 8, 11, 14])
    power_kw = np.outer(heights_m**2, periods_s)
    lines = [",".join(map(str, [height, *row])) for height, row in zip(heights_m, power_kw)]
    (tmp_path / "matrix.csv").write_text("\n".join(["Hs/T," + ",".join(map(str, periods_s)), *lines]))
    for period in ("peak", "zero_crossing"):
        given = PowerMatrix.from_array(power_kw, heights_m, periods_s, period, availability=0.9)
        read = PowerMatrix("matrix.csv", period, availability=0.9)
        assert np.array_equal(*(Problem(site, energy=energy).park.energy_mwh for energy in (given, read)))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: PowerMatrix.from_array([[1, 2, 3], [4, 5, 6]], [1, 2, 3], [5, 9], "peak"), r"shape \(2, 3\)"),
        (lambda: PowerMatrix.from_array([[1, 2], [3, 4]], [2, 1], [5, 9], "peak"), "heights_m is not valid"),
        (lambda: PowerMatrix.from_array([[1, -2], [3, 4]], [1, 2], [5, 9], "peak"), "power_kw is not valid"),
        (lambda: PowerMatrix.from_array([[1, 2], [3, 4]], [1, 2], [5, 9], "Te"), "period=Te"),
        (lambda: PowerMatrix.from_array([[1, 2], [3, 4]], [1, 2], [5, 9], None), "period="),
        (lambda: PowerMatrix.from_array([[1, 2], [3, 4]], [1, 2], [5, 9], "peak", height_unit="ft"), "for a file"),
        (lambda: wecfarm.EnergyModel().with_losses(Wakes()), "a method `field`"),
        (lambda: AvailablePower().with_losses(Forgetful()), "must return a number"),
        (lambda: Catenary(anchor_factor="rock"), "no map"),
        (lambda: LinearCost("fee", category="markup"), "category=markup is not valid"),
        (lambda: Availability(95), "out of range"),
        (lambda: Availability([0.9, 0.8]), "no map"),
        (lambda: AvailablePower().with_losses(0.95), "Availability or Wakes"),
        (lambda: AvailablePower().with_losses(Availability(np.ones((2, 2)))), r"shape \(2, 2\)"),
        (lambda: AvailablePower().with_losses(Availability(np.full((41, 41), 95))), "not percentages"),
        (lambda: wecfarm.sam_costs(discount_rate=0.05), "Finance"),
        (lambda: wecfarm.sam_costs(device_usd=1), "device_eur"),
    ],
)
def test_a_bad_part_names_its_fault(site, make, message):
    with pytest.raises(InputError, match=message):
        Problem(site, energy=make()).park  # noqa: B018


def test_annealings_settings_have_two_names():
    own = Annealing(jump_share=0.2, step_share=0.5, moves_per_device=7, temperatures=9)
    assert own == Annealing(0.2, 0.5, 7, 9) == Annealing(0.2, 0.5, population=7, generations=9)
    assert dataclasses.replace(own, temperatures=3) == dataclasses.replace(own, generations=3) != own
    assert "temperatures=9" in repr(own)
    with pytest.raises(InputError, match="temperatures=0"):
        Annealing(temperatures=0)
