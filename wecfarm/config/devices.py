"""The file of a whole device: a preset such as rm3, or the user's own."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from wecfarm.config.check import flatten, leaves, unknown_key
from wecfarm.errors import InputError
from wecfarm.files import existing_file, reading
from wecfarm.settings.base import checked, hints_of
from wecfarm.settings.costs import Costs, ElectricalCosts, SamCosts
from wecfarm.settings.on_site import ParkConfig

SECTIONS = ("device", "energy", "constraints", "mooring", "cost")
MAX_BYTES = 100_000
_FILE_KEYS = (
    "energy.path",
    "device.mesh",
    "constraints.lease",
    *(f"constraints.{kind}exclusions" for kind in ("", "device_", "cable_")),
)
_ANY_ENERGY_MODEL = ("energy.availability", "energy.efficiency")
_COSTS = {"study": Costs, "electrical": ElectricalCosts, "sam": SamCosts}


@dataclass(frozen=True)
class DeviceFile:
    """`presets` is its choice in each group of presets, and `values` are its other keys, dotted."""

    presets: dict[str, str]
    values: dict[str, Any]

    def values_for(self, config: dict[str, Any]) -> dict[str, Any]:
        """Without the keys of an energy or cost model that the user has replaced by another."""
        chosen = {group: self.presets[group] for group in ("energy", "cost") if group in self.presets}
        replaced = tuple(f"{group}." for group, model in chosen.items() if config[group].get("model") != model)
        return {
            key: value for key, value in self.values.items() if not key.startswith(replaced) or key in _ANY_ENERGY_MODEL
        }


def device_file(name: str, folders: list[Path]) -> DeviceFile | None:
    """What `device=name` stands for. None if that is no preset, or one that Hydra composes as it is.

    `folders` hold the presets, the built-in ones first.
    """
    if name.lower().endswith((".yaml", ".yml")):
        path = existing_file(name)
    else:
        presets = [path for folder in folders for path in folder.glob("device/*.yaml") if path.stem == name]
        if not presets or not _is_whole(presets[0], folders[0]):
            return None
        path = presets[0]
    values = _values(path, folders[0])
    chosen = {"device": "point_absorber"}
    if values.get("energy.path") is not None:
        chosen |= {"energy": "power_matrix", "cost": "sam"}
    chosen |= {group: values.pop(f"{group}.model") for group in SECTIONS if f"{group}.model" in values}
    _check_costs(path, values, chosen.get("cost"))
    return DeviceFile(chosen, values)


def uses_buoy_costs(config: ParkConfig) -> bool:
    """Whether a real device's power matrix is priced as the small buoy of the default costs."""
    costs = config.cost
    if config.energy.model != "power_matrix" or isinstance(costs, SamCosts):
        return False
    if isinstance(costs, Costs):
        return costs.device_eur == Costs().device_eur
    parts = "buoy_eur", "casing_eur", "translator_eur", "labour_eur", "extra_material_eur"
    return all(getattr(costs, part) == getattr(ElectricalCosts(), part) for part in parts)


def _is_whole(path: Path, builtin: Path) -> bool:
    """A user's preset with an `@package` line is left to Hydra, unless it starts from a whole device."""
    content = _content(path)
    if path.is_relative_to(builtin):
        return "device" in content
    bases = [base for base in builtin.glob("device/*.yaml") if base.stem in _defaults(content)]
    if any(_is_whole(base, builtin) for base in bases):
        return True
    return b"@package" not in path.read_bytes() and any(section in content for section in SECTIONS)


def _content(path: Path) -> dict[str, Any]:
    if path.stat().st_size > MAX_BYTES:
        raise InputError(f"{path}: is over {MAX_BYTES:,} bytes, which no device's file is. Check the path.")
    with reading(path, "a device's YAML file"):
        try:
            content = yaml.load(path.read_bytes(), _Loader)
        except yaml.MarkedYAMLError as error:
            line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
            raise InputError(f"{path}{line}: is not valid YAML ({error.problem}). Fix that line.") from None
    if content is not None and not isinstance(content, dict):
        raise InputError(f"{path}: holds no keys. Give them under the headings {', '.join(SECTIONS)}.")
    return content or {}


class _Loader(yaml.SafeLoader):
    """PyYAML would keep the last of two sections of one name, and lose the first without a word."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        names = [name.value for name, _ in node.value]
        for index, (name, _) in enumerate(node.value):
            if name.value in names[:index]:
                raise yaml.MarkedYAMLError(problem=f"{name.value} is given twice", problem_mark=name.start_mark)
        return super().construct_mapping(node, deep)


def _defaults(content: dict[str, Any]) -> list[Any]:
    defaults = content.get("defaults") or []
    return [name for name in (defaults if isinstance(defaults, list) else [defaults]) if name != "_self_"]


def _values(path: Path, builtin: Path) -> dict[str, Any]:
    """The file's checked keys, over those of the presets that it starts from."""
    content = _content(path)
    values: dict[str, Any] = {}
    presets = {preset.stem: preset for preset in sorted(builtin.glob("device/*.yaml"))}
    for name in _defaults(content):
        if str(name) not in presets:
            raise InputError(f"{path}: defaults names {name}, which is no device. Choose from: {', '.join(presets)}.")
        values |= _values(presets[name], builtin)
    if path in presets.values() and "device" not in content:
        content = {"device": content}
    sections = {name: keys for name, keys in content.items() if name != "defaults" and keys is not None}
    hints = {key: hint for key, (hint, _) in leaves(ParkConfig).items() if key.partition(".")[0] in SECTIONS}
    try:
        for key, value in flatten(sections).items():
            if key not in hints:
                raise unknown_key(key, list(hints))
            values[key] = _value(key, value, hints[key], path.absolute().parent)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return values


def _value(key: str, value: Any, hint: Any, folder: Path) -> Any:
    if key == "cost.model":
        if str(value) not in _COSTS:
            raise InputError(f"cost.model={value} is not valid. Give {' or '.join(_COSTS)}.")
        return value
    if value is None and key.startswith("cost."):  # Which keys may be null depends on the cost model.
        return value
    if isinstance(value, str) and key not in _FILE_KEYS:
        value = _number(value)
    value = checked(hint, value, key)
    if key not in _FILE_KEYS or value is None:
        return value
    if isinstance(value, tuple):
        return [_beside(folder, name) for name in value]
    return _beside(folder, value)


def _beside(folder: Path, name: str) -> str:
    return name if name.startswith(("builtin:", "https://")) else str(folder / Path(name).expanduser())


def _number(text: str) -> float | str:
    """PyYAML takes 2.5e6 for text."""
    try:
        return float(text)
    except ValueError:
        return text


def _check_costs(path: Path, values: dict[str, Any], model: str | None) -> None:
    names = [key.removeprefix("cost.") for key in values if key.startswith("cost.")]
    if names and model is None:
        raise InputError(f"{path}: gives costs, but not their model. Add cost.model: {' or '.join(_COSTS)}.")
    for name in names:
        if name not in hints_of(_COSTS[str(model)]):
            owners = [other for other, schema in _COSTS.items() if name in hints_of(schema)]
            raise InputError(
                f"{path}: cost.{name} is no key of the cost model {model}. Drop it, or set cost.model: {owners[0]}."
            )
