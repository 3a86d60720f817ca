"""`wecfarm site`: build a site file, its picture and its build log from the user's files."""

import glob
import logging
import shlex
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from wecfarm.config.compose import Overrides, given_keys, load_config
from wecfarm.config.overrides import pairs_of
from wecfarm.errors import InputError, RunError
from wecfarm.files import PARTIAL, writable_folder, write_file
from wecfarm.io.swan.deck import NESTED, decks_in
from wecfarm.io.swan.nesting import same_spectra
from wecfarm.io.swan.writing import SPECTRA, TURNED, WIDEST_SPREAD_DEG, swan_input
from wecfarm.report.site_figures import site_picture
from wecfarm.runner.swan_runs import find_executable, run_swan
from wecfarm.settings.site import SiteConfig
from wecfarm.site.allowed import allowed_nodes
from wecfarm.site.build import site_without_power, with_power
from wecfarm.site.build_warnings import collected_warnings, without_folders
from wecfarm.site.climate import WHOLE_PREFIX
from wecfarm.site.file import write_site
from wecfarm.site.model import Site

log = logging.getLogger(__name__)


def build_site(overrides: Overrides) -> Path:
    """Build a site file and return its path; with swan.mode=write, that of the folder of decks.

    `overrides` are the command's, as ["key=value", ...] or {"key": value}.
    """
    return _build(load_config(SiteConfig, overrides))[1]


def make_site(overrides: Overrides) -> Site:
    """Build a site in memory, for `Problem` or `load_problem`. `site.save` writes its file.

    `overrides` are those of `build_site`, without `output`.
    """
    config = load_config(SiteConfig, {"output": "site.nc"} | dict(pairs_of(overrides)))
    for key in {"output", "overwrite"}.intersection(given_keys(overrides)):
        raise InputError(f"{key}: make_site writes no file. Use site.save, or build_site.")
    if _only_writes_decks(config):
        raise InputError("swan.mode=write makes SWAN's decks, and no site. Use build_site.")
    with _writing("the site's waves"):
        return _site_of(config)


def command(config: SiteConfig) -> None:
    site, path = _build(config)
    print(site.build_log)
    if path.is_dir():
        print(f"SWAN's input is in {path}. Run each deck there, then give this command again without swan.mode=write.")
    else:
        study = "" if site.climate is None else "study=project "
        print(f"Site file: {path}\nPicture:   {path.with_suffix('.png')}")
        print(f"Next:      wecfarm sweep {study}{shlex.quote(f'site.path={path}')}")


def _build(config: SiteConfig) -> tuple[Site, Path]:
    output = Path(config.output).expanduser()
    _check_output(output, config)
    with _writing(output):
        site = _site_of(config)
        if _only_writes_decks(config):
            return site, Path(str(config.swan.folder)).expanduser()
        _write_both(site, site_picture(site, allowed_nodes(site, config.constraints, site.areas)), output)
    return site, output


def _site_of(config: SiteConfig) -> Site:
    """It has no power yet if the config only writes SWAN's decks."""
    swan = config.swan
    if swan.folder is None and (swan.mode == "write" or swan.executable):
        raise InputError("swan.folder is required: name the folder for SWAN's decks and output.")
    executable = find_executable(swan.executable, config.runner) if swan.executable else None
    with collected_warnings() as warnings:
        if swan.folder:
            config = _as_the_runs_were_made(config, Path(swan.folder).expanduser())
        site = site_without_power(config)
        if executable or swan.mode == "write":
            folder = writable_folder(Path(str(swan.folder)).expanduser(), "swan.folder")
            files = _write_decks(site, folder)
            if not executable:
                return site
            run_swan(executable, files, folder, config.runner)
        site = with_power(site, config)
    return replace(site, allowed=site.areas.allows(*site.grid.mesh()), cautions=without_folders(warnings, config.files))


def _only_writes_decks(config: SiteConfig) -> bool:
    return config.swan.mode == "write" and not config.swan.executable


@contextmanager
def _writing(name: str | Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise RunError(
            f"Cannot write {error.filename or name}: {error.strerror}. Fix that, and run this again."
        ) from error


def _write_both(site: Site, picture: bytes, output: Path) -> None:
    """The site comes last, so it never lacks its picture. A mark tells the same command what a kill left behind."""
    for path in (output, output.with_suffix(".png")):
        for leftover in output.parent.glob(f".{glob.escape(path.name)}.*{PARTIAL}"):
            leftover.unlink()
    _unfinished_mark(output).touch()
    write_file(output.with_suffix(".png"), picture)
    write_site(site, output)
    _unfinished_mark(output).unlink()


def _unfinished_mark(output: Path) -> Path:
    return output.with_name(f".{output.name}.unfinished")


def _check_output(output: Path, config: SiteConfig) -> None:
    if output.suffix != ".nc" or output.is_dir():
        raise InputError(f"output={output} is not a site file's name. End it in .nc.")
    if any(output.resolve() == path.resolve() for path in config.files):
        raise InputError(f"output={output} is one of the inputs. Name another file.")
    for path in (output, output.with_suffix(".png")):
        if path.exists() and not config.overwrite and not _unfinished_mark(output).exists():
            raise InputError(f"output: {path} exists. Name another file, or set overwrite=true.")
    writable_folder(output.parent, "output")


def _as_the_runs_were_made(config: SiteConfig, folder: Path) -> SiteConfig:
    """Where the keys leave it open, runs that are in the folder keep their catalogue and their boundary."""
    decks = decks_in(folder)
    if any(NESTED.encode() in deck.read_bytes() for deck in decks):
        return config
    if config.waves.catalogue is None and _holds_study_runs(folder):
        config = config.with_study_catalogue()
    if decks and config.waves.nesting is None and config.waves.nested:
        log.warning(
            "%s: its decks let the offshore waves enter the area unchanged, so waves.nesting is off, and the waves "
            "depend on where the area is drawn. Name a new swan.folder for nested decks.",
            folder.name,
        )
        config = config.without_nesting()
    return config


def _holds_study_runs(folder: Path) -> bool:
    """Whether SWAN's runs in the folder are named as the study's states, or take directions from grid north."""
    decks = decks_in(folder)
    if any(folder.glob(f"{WHOLE_PREFIX}_[0-9]*")) or any(TURNED.encode() in deck.read_bytes() for deck in decks):
        return False
    return bool(decks) or any(folder.glob("state_[0-9]*"))


def _write_decks(site: Site, folder: Path) -> dict[str, str]:
    """Decks that are there already must be the same, or the output beside them would be of other seas."""
    assert site.climate is not None and site.physics is not None
    if not site.outer and site.physics.spread_deg > WIDEST_SPREAD_DEG:
        log.warning(
            "SWAN takes waves.spread_deg=%g as %g°, the widest that it has.", site.physics.spread_deg, WIDEST_SPREAD_DEG
        )
    files = swan_input(site.grid, site.depth, site.climate, site.physics, site.outer)
    for name, text in files.items():
        if (folder / name).exists() and not _is_same(name, (folder / name).read_text(errors="replace"), text):
            raise InputError(
                f"swan.folder: {folder / name} exists with other content, and is not overwritten. Name a new folder."
            )
    for name, text in files.items():
        write_file(folder / name, text)
    return files


def _is_same(name: str, stored: str, text: str) -> bool:
    return same_spectra(stored, text) if name.endswith(SPECTRA) else stored == text
