"""Work that is done ahead, while Ray starts and the executions run."""

import logging
import time
from itertools import count

import pytest

import wecfarm
from wecfarm.commands.sweep import _beside
from wecfarm.config.compose import load_config
from wecfarm.runner.results import Results
from wecfarm.settings.on_site import SweepConfig
from wecfarm.studies.base import open_study


def study_of(*overrides):
    return open_study(load_config(SweepConfig, overrides))


@pytest.mark.slow
def test_it_changes_no_finding_and_leaves_nothing_to_wait_for(quick, tmp_path, caplog, monkeypatch):
    monkeypatch.setattr("wecfarm.runner.executor.QUIET_S", -1.0)  # All work is logged, however short.
    executions, outcomes = wecfarm.sweep(quick).executions, []
    for ahead in (False, True):
        study = study_of(*quick, "report.enabled=true")
        if ahead:
            list(study.prepare())
        caplog.clear()
        with caplog.at_level(logging.INFO, "wecfarm"):
            findings = study.find(executions)
            study.sections(Results(tmp_path / "out"), findings)
        assert ("proofs" in caplog.text, "LCOE map" in caplog.text) == (not ahead, not ahead)
        outcomes.append((findings.summary, (tmp_path / "out" / "sensitivity.json").read_text()))
    assert outcomes[0] == outcomes[1]


def test_without_a_report_no_sensitivity_is_proven(quick):
    list((study := study_of(*quick, "analysis.run=none")).prepare())
    assert len(study.setup.optima.stored) == len(study.setup.problems)


def test_after_a_proof_that_stays_open_the_others_wait_for_the_actors(quick):
    list((study := study_of(*quick, "optimum.time_limit_s=0.001")).prepare())
    assert [entry["proven"] for entry in study.setup.optima.stored.values()] == [False]


def test_it_ends_with_the_executions_and_its_error_is_raised():
    def steps(taken):
        for step in count():
            time.sleep(0.01)
            yield taken.append(step)

    with _beside(steps(taken := [])):
        pass
    assert 1 <= len(taken) < 100
    with pytest.raises(AttributeError), _beside(steps(None)):
        pass
