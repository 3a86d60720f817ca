"""A screen on real Ray, with things going wrong."""

import os
import sys

import pytest

import wecfarm
from tests.support.coasts import ALONE, coast_keys, record
from tests.support.programs import ROOT, isolated, run


@pytest.mark.slow
def test_a_screen_that_loses_its_driver_and_then_a_node_ends_as_an_unbroken_one(tmp_path):
    keys = [*coast_keys(tmp_path / "coast", 30), *ALONE, "screen.separation_m=3000"]
    unbroken = wecfarm.screen([*keys, "output_dir=unbroken"])
    script = sys.executable, "-m", "tests.support.two_nodes_screen"
    ended = run(*isolated(), *script, *keys, env=os.environ | {"PYTHONPATH": str(ROOT)})
    assert "tiles are done already" in ended.stderr and "was lost" in ended.stderr
    assert record("out") == record(unbroken.folder)
