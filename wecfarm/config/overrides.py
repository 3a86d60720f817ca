"""From the user's overrides to Hydra's grammar. Paths and titles stay text, whatever characters they hold."""

import csv
import os
import re
from collections.abc import Mapping, Sequence
from pathlib import PurePath
from typing import Any, Literal, get_args, get_origin

from hydra.core.override_parser.types import Quote, QuotedString
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from wecfarm.config.aliases import ALIASES
from wecfarm.config.check import flatten
from wecfarm.errors import InputError, first_line

Overrides = Sequence[str] | Mapping[str, Any]
OUTPUT_DIR_NAMES = ("hydra.run.dir", "hydra.sweep.dir")


def pairs_of(overrides: Overrides) -> list[tuple[str, Any]]:
    """Each key and its value. A mapping may be nested, as a section of the caller's own Hydra config is."""
    given = _plain(overrides)
    if isinstance(given, Mapping):
        pairs = list(flatten({key: _plain(value) for key, value in given.items()}).items())
    else:
        pairs = [_split(override) for override in ([given] if isinstance(given, str) else given)]
    return [(_own_name(key), value) for key, value in pairs]


def _plain(value: Any) -> Any:
    if not OmegaConf.is_config(value):
        return value
    try:
        return OmegaConf.to_container(value, resolve=True)
    except OmegaConfBaseException as error:
        raise InputError(f"{error.full_key}: cannot be resolved ({first_line(error)}). Check your config.") from None


def _split(override: str) -> tuple[str, str]:
    key, equals, value = override.partition("=")
    if key.startswith(("-", "~")):
        raise InputError(
            f"{override}: not an override. Write key=value. Hydra's ~key is not supported, nor any of its flags "
            "but -m, --cfg job and --config-dir."
        )
    if not equals:
        raise InputError(f"{override}: not an override. Write key=value, with no space around the sign.")
    return key, value


def _own_name(key: str) -> str:
    if key.lstrip("+") in OUTPUT_DIR_NAMES:
        return "output_dir"
    if key.lstrip("+").startswith(("hydra.", "hydra/")):
        raise InputError(
            f"{key}: is not supported. Of Hydra's own keys, wecfarm takes hydra.run.dir and hydra.sweep.dir, which "
            "mean output_dir. Ray launches the jobs of -m: see the runner keys."
        )
    return ALIASES.get(key.lstrip("+"), key)


def hydra_value(key: str, value: Any, hint: Any) -> str:
    """`hint` is the key's type."""
    is_title = key.endswith("title")
    if not isinstance(value, str):
        return _literal(value, is_title)
    if not _holds_text(hint) or value == "null":
        return value
    if _holds_list(hint) and value.startswith("[") and value.endswith("]"):
        quote = "'" if value[1:].lstrip().startswith("'") else '"'
        return _literal(next(csv.reader([value[1:-1]], quotechar=quote, skipinitialspace=True), []), is_title)
    in_quotes = len(value) > 1 and value[0] == value[-1] and value[0] in "'\""
    return _literal(value[1:-1] if in_quotes else value, is_title)


def _holds_text(hint: Any) -> bool:
    return hint is str or (get_origin(hint) is not Literal and any(map(_holds_text, get_args(hint))))


def _holds_list(hint: Any) -> bool:
    return get_origin(hint) is tuple or any(map(_holds_list, get_args(hint)))


def _literal(value: Any, is_title: bool) -> str:
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, list | tuple):
        return f"[{','.join(_literal(item, is_title) for item in value)}]"
    if value is None or isinstance(value, bool | int | float):
        return "null" if value is None else repr(value)
    if is_title or isinstance(value, PurePath) or not _interpolates(str(value)):
        return quoted(uninterpolated(str(value)))
    return quoted(str(value))


def _interpolates(text: str) -> bool:
    """A file or folder that really has ${...} in its name is taken as it is."""
    up_to_the_name = re.match(r".*\$\{[^/]*", text)
    return up_to_the_name is not None and not os.path.lexists(os.path.expanduser(up_to_the_name[0]))  # noqa: PTH111


def resolved_path(text: str) -> str:
    """For a path that is needed before the config is composed, and so cannot refer to its keys."""
    return OmegaConf.create({"device": text}).device if _interpolates(text) else text


def quoted(text: str) -> str:
    return QuotedString(text, Quote.single).with_quotes()


def uninterpolated(text: str) -> str:
    return re.sub(r"(\\*)\$\{", r"\1\1\\${", text)
