"""Figures that other programs computed. Each file names its program, version and cases."""

from functools import cache
from pathlib import Path

import yaml


@cache
def figures_of(program):
    return yaml.safe_load(Path(__file__).with_name(f"{program}.yaml").read_text())
