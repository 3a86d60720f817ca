"""Keys that have a second name. Either name works as an override, in a preset and in a results folder."""

import logging
from collections.abc import Collection
from typing import Any

from wecfarm.config.check import flatten, leaves
from wecfarm.errors import InputError
from wecfarm.settings.analysis import Uncertainty
from wecfarm.settings.base import hints_of
from wecfarm.settings.on_site import SweepConfig

log = logging.getLogger(__name__)
SECTION = "doubts"
ALIASES = {
    "doubts.ask": "analysis.run",
    "doubts.year_coverage": "analysis.year_coverage",
    **{f"doubts.{name}_range": f"uncertainty.{name}" for name in hints_of(Uncertainty)},
    "doubts.device_counts": "analysis.device_counts",
}


def without_aliases(values: dict[str, Any], overridden: Collection[str] = ()) -> dict[str, Any]:
    """Nested settings under their own names. Where both names have a value, the one that is not the default counts."""
    if not isinstance(values.get(SECTION), dict):
        return values
    own = {name: dict(part) if isinstance(part, dict) else part for name, part in values.items()}
    for alias, value in flatten({SECTION: own.pop(SECTION)}).items():
        if alias not in ALIASES:
            raise InputError(f"{alias}: no such key. Add --cfg to list the keys.")
        key = ALIASES[alias]
        section, name = key.split(".")
        default = leaves(SweepConfig)[key][1].default
        other = own.setdefault(section, {}).setdefault(name, value)
        if key in overridden or other == value:
            continue
        conflict = f"{key}={other} and {alias}={value} are one key with two values"
        if default not in (other, value):
            raise InputError(f"{conflict}. Remove {alias}.")
        if other == default:
            own[section][name] = value
        log.warning("%s. %s is taken, since the other is the default. Remove one.", conflict, own[section][name])
    return own


def alias_references(values: dict[str, Any]) -> dict[str, Any]:
    """As `aliased`, but with interpolations, so that a value may refer to an alias."""
    return aliased({key: f"${{{key}}}" for key in flatten(values)})


def aliased(values: dict[str, Any]) -> dict[str, Any]:
    """The section that repeats nested settings under their aliases, for programs that read those. It may be empty."""
    flat = flatten(values)
    section = {alias.partition(".")[2]: flat[key] for alias, key in ALIASES.items() if key in flat}
    return {SECTION: section} if section else {}
