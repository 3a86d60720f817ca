"""What release 0.2.0 did, which every later one must do too. That release wrote 0.2.0/, which is never made again."""

import inspect
import json
import shutil
from fnmatch import fnmatchcase
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

import wecfarm
from tests.support import programs
from tests.support.releases import (
    QUIET,
    as_overrides,
    assert_holds,
    assert_same_columns,
    files_of,
    flatten,
    printed_config,
    unpack,
)

RELEASE = Path(__file__).with_name("0.2.0")
KEYS, PRESETS, NAMES, SWEEPS = (
    yaml.safe_load((RELEASE / f"{name}.yaml").read_text()) for name in ("keys", "presets", "names", "sweeps")
)
QUICK_COMMANDS = ("sweep study=project", "site")
PROBLEM = ["study=project", "site.path=shelf.nc", "constraints.exclusions=wreck.json"]
# That release laid cables across moorings, knew only plain chain, and passed over better parks of its own analyses.
AS_RELEASED = ["cables.anchor_clearance_m=null", "cables.junction_eur=0", "mooring.types=[chain]"]
AS_RELEASED += ["mooring.max_slope_deg=null"]
# The one default that differs: it depends on the site, and is the released 0.08 on one without nesting.
CHANGED_DEFAULT = "doubts.wave_height_range"
# With other seeds, the release's own LCOEs differ by up to 0.04%, and its star layout's by 0.3%.
SEARCH_TOLERANCE, STAR_TOLERANCE = 2e-3, 1e-2
SAME_FOR_EVERY_LAYOUT = (
    "structure_eur",
    "power_take_off_eur",
    "development_eur",
    "engineering_eur",
    "installation_eur",
    "commissioning_eur",
    "port_staging_eur",
    "onshore_substation_eur",
    "offshore_substation_eur",
    "other_electrical_eur",
    "opex_eur_per_year",
)

default_config = cache(printed_config)


@pytest.fixture
def folders(tmp_path):
    unpack(RELEASE, tmp_path)


# Keys and presets


def may_be_an_alias(key, released):
    """Such a key may be printed under another name, so it is tested by its effect."""
    is_annealing = released.get("ga.algorithm") == "annealing"
    return key == "doubts.ask" or fnmatchcase(key, "doubts.*_range") or (key.startswith("ga.") and is_annealing)


def assert_prints(now, released, where):
    kept = {key: value for key, value in released.items() if not may_be_an_alias(key, released)}
    assert_holds(flatten(now), kept, where)


@pytest.mark.parametrize(
    "command", [key if key in QUICK_COMMANDS else pytest.param(key, marks=pytest.mark.slow) for key in KEYS]
)
def test_every_released_key_keeps_its_default_and_can_be_set(command):
    assert_prints(default_config(command), flatten(KEYS[command]), command)
    given = as_overrides(KEYS[command])
    given.pop(CHANGED_DEFAULT, None)
    assert printed_config(command, given) == default_config(command)


@pytest.mark.slow
@pytest.mark.parametrize("command", PRESETS)
def test_every_released_preset_sets_what_it_did(command):
    now, released = printed_config(command), PRESETS[command]
    assert_prints(now, released, command)
    if aliases := {key: value for key, value in released.items() if may_be_an_alias(key, released)}:
        assert printed_config(command, aliases) == now


@pytest.mark.slow
@pytest.mark.parametrize("override", [key for key in SWEEPS["varied"] if key.startswith(("doubts.", "ga."))])
def test_a_released_key_of_the_search_or_the_analyses_changes_the_config(override):
    command = "sweep study=project"
    key, value = override.split("=")
    assert printed_config(command, {key: yaml.safe_load(value)}) != default_config(command)


# Names


def parameters(function):
    found = inspect.signature(function).parameters.values()
    return [parameter for parameter in found if parameter.name != "self"]


def assert_takes(function, released, where):
    """`released` is a signature as text. A later release may add optional parameters."""
    then, now = parameters(eval(f"lambda {released[1:-1]}: None")), parameters(function)
    by_name = {parameter.name: parameter for parameter in now}
    for position, old in enumerate(then):
        assert old.name in by_name, f"{where} lacks {old.name}"
        new = by_name.pop(old.name)
        if old.kind is old.KEYWORD_ONLY:
            assert new.kind in (new.KEYWORD_ONLY, new.POSITIONAL_OR_KEYWORD), f"{where}: {old.name}"
        else:
            assert new.kind is old.kind, f"{where}: {old.name}"
            assert old.kind is old.VAR_KEYWORD or now.index(new) == position, f"{where}: {old.name} has moved"
        if old.default is ...:
            assert new.default is not new.empty, f"{where} requires {old.name}"
        elif old.default is not old.empty:
            assert new.default == old.default, f"{where}: the default of {old.name}"
    for new in by_name.values():
        is_optional = new.default is not new.empty or new.kind in (new.VAR_POSITIONAL, new.VAR_KEYWORD)
        assert is_optional, f"{where} requires {new.name}"


@pytest.fixture(scope="module")
def examples(tmp_path_factory):
    """An object of each class that has attributes."""
    folder = tmp_path_factory.mktemp("release")
    unpack(RELEASE, folder)
    site = wecfarm.Site.open(folder / "shelf.nc")
    problem = wecfarm.Problem(site, devices=1)
    evaluation = problem.evaluate(problem.park.positions[:1])

    class Mine(wecfarm.CostTerm):
        name = "mine"

    class First(wecfarm.Optimiser):
        def run(self, problem, seed):
            return wecfarm.Trace(problem.park.positions[:1])

    return {
        "AvailablePower": wecfarm.AvailablePower(),
        "CableNetwork": evaluation.network,
        "CostTerm": Mine(),
        "EnergyModel": wecfarm.EnergyModel(),
        "Evaluation": evaluation,
        "Finance": wecfarm.Finance(),
        "LinearCost": wecfarm.LinearCost("survey"),
        "NodeCost": wecfarm.NodeCost("divers", site.depth),
        "Park": problem.park,
        "PowerMatrix": wecfarm.PowerMatrix("builtin:rm3"),
        "Problem": problem,
        "Results": wecfarm.load_results(folder / "finished"),
        "Site": site,
        "Solution": wecfarm.optimise(problem, First()),
    }


@pytest.mark.parametrize("name", NAMES)
def test_a_released_name_keeps_its_parameters_methods_and_attributes(name, examples):
    released = NAMES[name]
    assert name in wecfarm.__all__ or name == "Results"
    public = type(examples[name]) if name == "Results" else getattr(wecfarm, name)
    if "call" in released:
        assert_takes(public, released["call"], name)
    for base in released.get("bases", []):
        assert base in [kind.__name__ for kind in public.__mro__]
    for method, signature in released.get("methods", {}).items():
        assert_takes(getattr(public, method), signature, f"{name}.{method}")
    for attribute in released.get("attributes", []):
        assert isinstance(examples[name], public)
        assert hasattr(examples[name], attribute), f"{name} lacks {attribute}"


def test_the_released_hooks_are_called(examples):
    class Rent(wecfarm.CostTerm):
        name = "rent"
        yearly = True

        def cost(self, park, layout, network):
            return 700.0 * len(layout)

    class Trench(wecfarm.CostTerm):
        name = "trench"

        def separable(self, park):
            return wecfarm.SeparableCost(array_eur_per_m=100)

    class Level(wecfarm.EnergyModel):
        def field(self, site, device, allowed):
            return wecfarm.EnergyField(np.full(site.depth.shape, 50.0))

    class Crowded(Level):
        field_is = "bound"

        def energy(self, park, layout):
            return 0.9 * super().energy(park, layout)

    class Fixed(wecfarm.Optimiser):
        def check(self, problem):
            if problem.devices != 2:
                raise wecfarm.InputError("only for two devices")

        def run(self, problem, seed):
            return wecfarm.Trace([[501_000, 4_803_000], [501_400, 4_803_000]])

    problem = wecfarm.Problem(examples["Site"], devices=2, energy=Crowded()).with_costs(Rent(), Trench())
    best = wecfarm.optimise(problem, Fixed())
    assert (best.aep_mwh, best.opex["rent"], best.capex["trench"]) == pytest.approx((90, 1400, 40_000))
    with pytest.raises(wecfarm.InputError, match="only for two"):
        wecfarm.optimise(problem.replace(devices=3), Fixed())


# Results folders


def project_in(folder):
    return json.loads(Path(folder, "summary.json").read_text())["scenarios"]["project"]


def stored_chunks(folder):
    return {path.name: (path.stat().st_mtime_ns, path.read_bytes()) for path in programs.pieces(folder)}


def assert_same_study(now, then):
    """Every released key is there. The figures agree as closely as two searches do, and the rest exactly."""
    assert flatten(then).keys() <= flatten(now).keys()
    now, then = now["scenarios"]["project"], then["scenarios"]["project"]
    assert flatten(then["families"][0]).keys() <= flatten(now["families"][0]).keys()
    assert len(now["cautions"]) >= len(then["cautions"])
    assert_holds(now["optimum"], {line: then["optimum"][line] for line in SAME_FOR_EVERY_LAYOUT})
    assert now["optimum"]["lower_bound"] == pytest.approx(then["optimum"]["lower_bound"], rel=1e-4)
    figures = flatten(now)
    for key, value in flatten(then).items():
        if key.endswith("lcoe"):
            tolerance = STAR_TOLERANCE if key.startswith("star.") else SEARCH_TOLERANCE
            assert figures[key] == pytest.approx(value, rel=tolerance), key
        elif key.endswith("change_percent") and ".years." not in key:
            assert figures[key] == pytest.approx(value), key


def assert_same_recommended_park(now, then):
    """From the same executions, all that needs no further search is the same."""
    assert_holds(now, {name: then[name] for name in ("recommended", "optimum", "best", "median", "years")})
    held = {key: value for key, value in flatten(then).items() if key.endswith(("held_lcoe", "change_percent"))}
    assert_holds(flatten(now), held)


@pytest.mark.usefixtures("folders")
def test_a_released_folder_opens():
    results = wecfarm.load_results("finished")
    assert results.summary["scenarios"]["project"] == project_in("finished")
    assert results.executions.execution.tolist() == [0, 1, 2]
    assert results.ranking.best_cost.tolist() == [results.executions.lcoe.min()]
    assert results.curves("project", 0.1, 0.8).shape == (3, 30)
    with pytest.raises(wecfarm.InputError, match="did not finish"):
        wecfarm.load_results("interrupted")


@pytest.mark.usefixtures("folders")
def test_the_released_layouts_have_their_released_energy_and_costs():
    problem, then = wecfarm.load_problem([*PROBLEM, *AS_RELEASED, "park.devices=4"]), project_in("finished")
    for stored in (then["optimum"], then["star"], then["families"][1]["best"]):
        evaluation = problem.evaluate(stored["layout"])
        assert evaluation.feasible
        figures = [key for key in stored if key in then["families"][1]["best"]]
        assert_holds(evaluation.as_dict(), {key: stored[key] for key in figures})
    rows = wecfarm.evaluate("finished/layouts/project-rows.csv", PROBLEM + AS_RELEASED)["scenarios"]["project"]
    assert_holds(rows, {key: then["rows"][key] for key in ("lcoe", "aep_mwh")})


@pytest.mark.slow
@pytest.mark.usefixtures("folders")
def test_a_released_folder_is_rebuilt_without_its_inputs(tmp_path):
    then = wecfarm.load_results("finished")
    shutil.copytree("finished", "moved")
    for path in tmp_path.glob("*.*"):
        path.unlink()
    programs.wecfarm("report", "results=moved")
    assert_same_study(wecfarm.load_results("moved").summary, then.summary)
    assert_same_recommended_park(project_in("moved"), project_in("finished"))
    assert Path("moved/report.html").stat().st_size > 50_000
    assert [name for name in (RELEASE / "files.txt").read_text().split() if not Path("moved", name).exists()] == []
    assert_same_columns(Path("moved"), then.folder)
    for table in ("optimum", "optimum_cables", "optimum_anchors"):
        now, stored = (pd.read_csv(f"{folder}/layouts/project-{table}.csv") for folder in ("moved", "finished"))
        pd.testing.assert_frame_equal(now[stored.columns], stored, rtol=1e-6)


@pytest.mark.slow
@pytest.mark.usefixtures("folders")
@pytest.mark.parametrize("name", ["finished", "interrupted"])
def test_a_released_folder_is_resumed(name):
    then, chunks, files = wecfarm.load_results("finished").summary, stored_chunks(name), files_of(Path("finished"))
    now = wecfarm.sweep([*SWEEPS["finished"], *QUIET, f"output_dir={name}"])
    assert chunks.items() <= stored_chunks(name).items()
    assert {file for file in files_of(now.folder) if file.startswith("curves")} == {
        file for file in files if file.startswith("curves")
    }
    assert now.executions.execution.tolist() == [0, 1, 2]
    assert_same_study(now.summary, then)
    if name == "finished":
        assert_same_recommended_park(project_in(name), then["scenarios"]["project"])


@pytest.mark.slow
@pytest.mark.usefixtures("folders")
@pytest.mark.parametrize("name", SWEEPS)
def test_a_released_command_gives_its_figures_and_files(name):
    then = wecfarm.load_results(name)
    now = wecfarm.sweep([*SWEEPS[name], *AS_RELEASED, "analysis.improve=false", *QUIET, "output_dir=now"])
    assert_same_study(now.summary, then.summary)
    analyses = {"rows", "where_else", "constraints", "lcoe_range", "sizes"}
    assert analyses & project_in("now").keys() == analyses & project_in(name).keys()
    # How many families there are depends on the layouts that the executions end on.
    assert {file for file in files_of(then.folder) if "family2" not in file} <= files_of(now.folder)
    which = ["scenario", "mutation_rate", "selection_rate", "execution"]
    assert now.executions[which].equals(then.executions[which])
    assert set(then.executions) <= set(now.executions)
    for combination in then.ranking[which[:3]].itertuples(index=False):
        assert now.curves(*combination).shape == then.curves(*combination).shape
