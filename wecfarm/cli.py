"""The command line: `wecfarm COMMAND key=value ...`."""

import argparse
import gc
import logging
import signal
import sys
from collections.abc import Sequence
from importlib import import_module

import wecfarm
from wecfarm.errors import InputError, RunError, redact

COMMANDS = {
    "sweep": ("run a study", "scenario=cable_depth site.path=my_site.nc"),
    "pareto": ("trade power against cost: a sweep of study=tethered_front, or of site_front", "study.devices=10"),
    "codesign": ("lay out a line with its control: a sweep of study=control_codesign", "study.position_limit_m=3"),
    "evaluate": ("score a layout", "layout=park.csv site.path=my_site.nc"),
    "site": (
        "build a site file from a bathymetry and a wave record",
        "bathymetry.path=etopo waves.path=ndbc:46225:2019 area=[-117.37,32.82,-117.24,32.96] "
        "landing=[-117.254,32.867] output=la_jolla.nc",
    ),
    "screen": (
        "rank the places for a park along a whole coast",
        "bathymetry.path=etopo waves.path=buoy.nc area=[-4.4,43.3,-2.6,43.7] device=rm3 park.devices=25",
    ),
    "report": ("rebuild the analysis, report and MLflow runs of a sweep or a screen", "results=DIR tracking=mlflow"),
    "ui": ("open the MLflow UI", "port=5000"),
}


def main(arguments: Sequence[str] | None = None) -> int:
    """Returns the exit code: 0, 1 if a run failed, 2 for a mistake in the input, 128 + n after signal n."""
    options, overrides = _parser().parse_known_args(arguments)
    _log_to_standard_error()
    gc.set_threshold(50_000, 50)  # At the default of 700, collections take a good part of the imports' time.
    stopped_by = [signal.SIGINT]

    def stop(number: int, _: object) -> None:
        stopped_by.append(signal.Signals(number))
        raise KeyboardInterrupt

    signal.signal(signal.SIGTERM, stop)
    try:
        _run(options, overrides)
    except (InputError, RunError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt:
        return 128 + stopped_by[-1]
    finally:
        gc.freeze()  # The process is about to end; collecting its libraries first takes a second.
    return 0


def _run(options: argparse.Namespace, overrides: list[str]) -> None:
    from wecfarm.config import compose, listing
    from wecfarm.runner.environment import ONE_THREAD, set_defaults
    from wecfarm.runner.tracking import Tracker
    from wecfarm.settings.running import RunConfig
    from wecfarm.settings.screen import ScreenConfig

    overrides = _without_hydra_words(options, overrides)
    command, keys = options.command, compose.given_keys(overrides)
    if command == "pareto" and "study" not in keys:
        overrides = ["study=site_front" if "site.path" in keys else "study=tethered_front", *overrides]
    if command == "codesign" and "study" not in keys:
        overrides = ["study=control_codesign", *overrides]
    schema = compose.COMMAND_CONFIGS.get(command)
    if options.multirun:
        if schema not in (None, ScreenConfig):
            raise InputError(
                f"-m is for sweep, screen, pareto and codesign. Run `wecfarm {command}` once for each value."
            )
        if options.cfg or options.keys:
            raise InputError("--cfg and --keys show one job. Leave out -m, and give each key one value.")
        from wecfarm.config.multirun import load_jobs

        jobs = load_jobs(overrides, options.config_dir, ScreenConfig if schema else None)
        import_module("wecfarm.commands.multirun").command(jobs, options.config_dir)
        return
    if schema is None:
        command, schema = "sweep", compose.study_schema(overrides, options.config_dir)
    if options.cfg or options.keys:
        print(listing.listing(schema, overrides, options.config_dir, explained=options.keys), end="")
        return
    config = compose.load_config(schema, overrides, options.config_dir)  # before the slow imports
    if command in ("sweep", "screen") and isinstance(config, RunConfig):
        set_defaults(ONE_THREAD)
        typed = (overrides, options.config_dir) if command == "screen" else ()
        with Tracker(config.tracking) as tracker:  # Its process imports MLflow meanwhile.
            import_module(f"wecfarm.commands.{command}").command(config, tracker, *typed)
    else:
        import_module(f"wecfarm.commands.{command}").command(config)


def _without_hydra_words(options: argparse.Namespace, overrides: list[str]) -> list[str]:
    """`--cfg job` is `--cfg`, and hydra.mode=MULTIRUN is -m."""
    if options.cfg and {"hydra", "all"} & set(overrides):
        raise InputError("--cfg hydra and --cfg all are not supported: wecfarm has no Hydra settings. Use --cfg job.")
    options.multirun |= "hydra.mode=MULTIRUN" in overrides
    words = ["hydra.mode=MULTIRUN", "hydra.mode=RUN", *(["job", "--resolve"] if options.cfg else [])]
    return [override for override in overrides if override not in words]


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("wecfarm", description="Lay out a wave energy park for the lowest cost of energy.")
    parser.add_argument("--version", action="version", version=f"wecfarm {wecfarm.__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, (purpose, example) in COMMANDS.items():
        command = commands.add_parser(
            name,
            help=purpose,
            description=purpose,
            usage=f"wecfarm {name} [-m] [--cfg] [--keys] [--config-dir DIR] [key=value ...]",
            epilog=f"example:\n  wecfarm {name} {example}",
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )
        command.add_argument(
            "-m", "--multirun", action="store_true", help="a job for each value of key=1,2 or key=range(1,9)"
        )
        command.add_argument("-c", "--cfg", action="store_true", help="print every key with its value, and stop")
        command.add_argument("--keys", action="store_true", help="the same, with each key's unit and meaning")
        command.add_argument(
            "-cd", "--config-dir", metavar="DIR", help="a folder of your own presets, such as DIR/cost/mine.yaml"
        )
    return parser


class _StandardError(logging.Handler):
    """Looks up sys.stderr each time, so that lines appear above a progress bar."""

    def emit(self, record: logging.LogRecord) -> None:
        prefix = "warning: " if record.levelno >= logging.WARNING else ""
        print(prefix + redact(record.getMessage()), file=sys.stderr, flush=True)


def _log_to_standard_error() -> None:
    logger = logging.getLogger("wecfarm")
    logger.handlers = [_StandardError()]
    logger.setLevel(logging.INFO)
