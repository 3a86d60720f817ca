"""The reference pages, from the settings' declarations and the docstrings."""

import inspect
import json
import re
from dataclasses import MISSING, Field
from functools import cached_property
from typing import Annotated, Any, Literal, get_args, get_origin

import wecfarm
from wecfarm.config.check import flatten, leaves
from wecfarm.config.compose import COMMAND_CONFIGS, builtin_folder, compose_values
from wecfarm.config.studies import STUDIES, settings_class
from wecfarm.settings.base import REQUIRED, Settings, hints_of

MAIN = "cable_and_mooring"
Row = tuple[str, str, str]  # default, unit and meaning


def keys_page() -> str:
    """`wecfarm site` and the default study in full; of each other study and command, what differs from that study."""
    main = _rows(settings_class(MAIN), [])
    parts = ["## wecfarm site", *_by_group(_rows(COMMAND_CONFIGS["site"], [])), "## wecfarm sweep", *_by_group(main)]
    for name, schema in COMMAND_CONFIGS.items():
        if name != "site":
            parts += [f"## wecfarm {name}", *_beside(main, _rows(schema, []), "wecfarm sweep")]
    for name in STUDIES:
        if name != MAIN:
            schema = settings_class(name)
            parts += [f"## study={name}", *_beside(main, _rows(schema, [f"study={name}"]), "the default study")]
    return "\n\n".join([*parts, "## Presets", _presets()]) + "\n"


def _beside(main: dict[str, Row], rows: dict[str, Row], other: str) -> list[str]:
    differing = {key: row for key, row in rows.items() if main.get(key) != row}
    shared = sorted({key.partition(".")[0] for key in rows.keys() - differing.keys()})
    note = f"Its other keys are as in {other}, under {', '.join(f'`{name}`' for name in shared)}."
    return [_table(differing), note] if shared else [_table(differing)]


def _rows(schema: type, overrides: list[str]) -> dict[str, Row]:
    values = flatten(compose_values(schema, overrides))
    rows = {key: _row(hint, field, values.get(key, field.default)) for key, (hint, field) in leaves(schema).items()}
    for key, (hint, _) in leaves(schema).items():  # A group of named groups, such as the scenarios.
        if get_origin(hint) is dict and inspect.isclass(each := get_args(hint)[1]) and issubclass(each, Settings):
            del rows[key]
            rows |= {name: _row(*leaf, leaf[1].default) for name, leaf in leaves(each, f"{key}.NAME.").items()}
    for key, choices in _tags(schema).items():
        rows[key] = _row(Literal[tuple(choices)], leaves(schema)[key][1], values.get(key))
    return rows


def _tags(schema: type) -> dict[str, list[str]]:
    """The keys that choose among classes of settings, each with the choices of all those classes."""
    tags: dict[str, list[str]] = {}
    for name, hint in hints_of(schema).items():
        for option in get_args(hint):
            if inspect.isclass(option) and issubclass(option, Settings):
                for tag in {"model", "algorithm"} & hints_of(option).keys():
                    tags.setdefault(f"{name}.{tag}", []).extend(_choices(hints_of(option)[tag]))
    return tags


def _row(hint: Any, field: Field[Any], default: Any) -> Row:
    meaning = field.metadata.get("description", "")
    if callable(field.default_factory) and default is field.default:
        default = field.default_factory()
    if len(choices := _choices(hint)) > 1:
        meaning += f" ({', '.join(f'`{choice}`' for choice in choices)})"
    if default == REQUIRED or default is MISSING:
        shown = "required"
    else:
        shown = f"`{default if isinstance(default, str) else json.dumps(default)}`"
    return shown, field.metadata.get("unit", ""), re.sub(r"([|*])", r"\\\1", meaning)


def _choices(hint: Any) -> list[str]:
    if get_origin(hint) is Literal:
        return list(get_args(hint))
    parts = get_args(hint)[:1] if get_origin(hint) is Annotated else get_args(hint)
    return [choice for part in parts for choice in _choices(part)]


def _by_group(rows: dict[str, Row]) -> list[str]:
    groups: dict[str, dict[str, Row]] = {}
    for key, row in rows.items():
        groups.setdefault(key.rpartition(".")[0].partition(".")[0], {})[key] = row
    return [f"### {name or 'General'}\n\n{_table(groups[name])}" for name in sorted(groups)]


def _table(rows: dict[str, Row]) -> str:
    lines = [f"| `{key}` | {' | '.join(row)} |" for key, row in rows.items()]
    return "\n".join(["| key | default | unit | meaning |", "|---|---|---|---|", *lines])


def _presets() -> str:
    lines = ["| group | choices |", "|---|---|"]
    for group in sorted(path for path in builtin_folder().iterdir() if path.is_dir()):
        lines.append(f"| `{group.name}` | {', '.join(f'`{path.stem}`' for path in sorted(group.glob('*.yaml')))} |")
    return "\n".join(lines)


def api_page() -> str:
    """Functions, then classes, each in the order of the alphabet."""
    public = {name: getattr(wecfarm, name) for name in sorted(wecfarm.__all__, key=str.lower)}
    functions = [f".. autofunction:: wecfarm.{name}" for name, item in public.items() if inspect.isfunction(item)]
    classes = [_class_entry(name, item) for name, item in public.items() if inspect.isclass(item)]
    return "".join(
        f"## {title}\n\n```{{eval-rst}}\n" + "\n\n".join(entries) + "\n```\n\n"
        for title, entries in (("Functions", functions), ("Classes", classes))
    )


def _class_entry(name: str, public: type) -> str:
    entry = f".. autoclass:: wecfarm.{name}({_arguments(public)})"
    members = public_members(public)
    return f"{entry}\n   :members: {', '.join(members)}" if members else entry


def _arguments(public: type) -> str:
    """None for a class that users are given and do not make. A default that is an object shows as three dots."""
    if "Args:" not in (public.__doc__ or ""):
        return ""
    arguments = []
    for name, argument in inspect.signature(public).parameters.items():
        if name.startswith("_"):
            continue
        if argument.default is argument.empty:
            arguments.append(name)
        elif len(default := repr(argument.default)) > 40 or default.startswith("<"):
            arguments.append(f"{name}=...")
        else:
            arguments.append(f"{name}={default}")
    return ", ".join(arguments)


def public_members(public: type) -> list[str]:
    """The class's own methods and properties that have a docstring, above any comment that ends its public part."""
    source = re.split(r"# The rest .*not public", inspect.getsource(public))[0]
    members = []
    for name in dict.fromkeys(re.findall(r"^    def ([a-z]\w*)", source, re.MULTILINE)):
        member = inspect.getattr_static(public, name)
        if (member.func if isinstance(member, cached_property) else member).__doc__:
            members.append(name)
    return members
