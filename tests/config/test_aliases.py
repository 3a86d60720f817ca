"""Keys that have two names."""

import pytest
import yaml

from wecfarm import InputError
from wecfarm.config.compose import as_yaml, load_config, restore_config
from wecfarm.config.multirun import load_jobs
from wecfarm.runner.multirun_store import enrol, read_multirun
from wecfarm.settings.on_site import SweepConfig


def config_of(*overrides, presets=None):
    return load_config(SweepConfig, overrides, presets)


def test_an_alias_sets_its_key_as_an_override_and_in_a_preset(tmp_path):
    expected = config_of("analysis.run=[range,sizes]", "uncertainty.cable_cost=0.1")
    assert config_of("doubts.ask=[range,sizes]", "+doubts.cable_cost_range=0.1") == expected
    (tmp_path / "study").mkdir()
    preset = "# @package _global_\ndefaults: [cable_and_mooring]\ndoubts: {ask: [range, sizes], cable_cost_range: 0.2}"
    (tmp_path / "study" / "mine.yaml").write_text(preset)
    assert config_of("study=mine", presets=str(tmp_path)).uncertainty.cable_cost == 0.2
    assert config_of("study=mine", "uncertainty.cable_cost=0.1", presets=str(tmp_path)) == expected


def test_a_value_may_refer_to_an_alias():
    config = config_of("doubts.cable_cost_range=0.1", "doubts.mooring_cost_range=${doubts.cable_cost_range}")
    assert config.uncertainty.mooring_cost == 0.1


def test_a_multiruns_jobs_keep_their_numbers_and_their_first_name_under_either(tmp_path):
    def numbers(override):
        return enrol(tmp_path, [job.values for job in load_jobs([override], None)])[1]

    assert numbers("doubts.year_coverage=0.5,0.6") == [0, 1]
    assert numbers("analysis.year_coverage=0.7,0.5") == [2, 0]
    assert read_multirun(tmp_path)["jobs"] == [{"doubts.year_coverage": value} for value in ("0.5", "0.6", "0.7")]
    with pytest.raises(InputError, match=r"analysis\.run=mpa is not valid"):
        numbers("doubts.ask=map,mpa")


def test_a_stored_config_has_both_names_and_either_may_be_edited(caplog):
    text = as_yaml(config_of())
    for section, name in (("doubts", "cable_cost_range"), ("uncertainty", "cable_cost")):
        stored = yaml.safe_load(text)
        assert stored[section][name] == 0.3
        stored[section][name] = 0.1
        assert restore_config(stored).uncertainty.cable_cost == 0.1
    assert caplog.text.count("0.1 is taken") == 2
    stored["doubts"]["cable_cost_range"] = 0.2
    with pytest.raises(InputError, match="one key with two values"):
        restore_config(stored)


def test_annealings_keys_are_its_ga_keys(caplog):
    own = "jump_share=0.2", "step_share=0.5", "moves_per_device=7", "temperatures=9"
    shared = "mutation_rates=0.2", "selection_rates=0.5", "population=7", "generations=9"
    assert (
        config_of("ga=annealing", *(f"annealing.{key}" for key in own)).ga
        == config_of("ga=annealing", *(f"ga.{key}" for key in shared)).ga
    )
    assert "no effect" not in caplog.text
    assert config_of("ga=binary", "annealing.temperatures=9").ga.generations == 1000
    assert "annealing.temperatures has no effect" in caplog.text
