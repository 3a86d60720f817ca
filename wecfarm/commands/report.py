"""`wecfarm report`: rebuild the findings, the report and, if asked, the MLflow runs of a results folder."""

from dataclasses import replace
from pathlib import Path

from wecfarm.commands.conclude import conclude, print_outcome
from wecfarm.commands.multirun import compare_jobs
from wecfarm.commands.screen import conclude_screen
from wecfarm.errors import InputError, RunError
from wecfarm.files import writable_folder
from wecfarm.runner import store
from wecfarm.runner.job import one_thread
from wecfarm.runner.multirun_store import MULTIRUN, is_multirun, read_multirun
from wecfarm.runner.results import complete_chunks, is_screen, read_manifest
from wecfarm.runner.tracking import Tracker
from wecfarm.settings.running import ReportConfig, Tracking
from wecfarm.studies import own_parts
from wecfarm.studies.base import open_study


def command(request: ReportConfig) -> None:
    folder = Path(request.results).expanduser().absolute()
    tracking = replace(request.tracking, kind="mlflow") if request.tracking.uri else request.tracking
    if not is_multirun(folder):
        _rebuild(folder, tracking)
        return
    with store.writing(writable_folder(folder, "results"), "Then run this again.", MULTIRUN):
        jobs = range(len(read_multirun(folder)["jobs"]))
        finished = [number for number in jobs if (folder / str(number) / "summary.json").exists()]
        for number in finished:
            _rebuild(folder / str(number), tracking)
        compare_jobs(folder, finished, tracking)


def _rebuild(folder: Path, tracking: Tracking) -> None:
    if own_parts.INPUT in read_manifest(folder).get("inputs", ()):
        raise InputError(
            f"{folder}: was run with parts of your own, which a folder does not hold. To rebuild its report, call "
            "wecfarm.sweep again with those parts and this output_dir: it computes no execution twice."
        )
    with (
        store.writing(writable_folder(folder, "results"), "Then run this again."),
        Tracker(tracking) as tracker,
    ):
        tracker.open(folder)
        config = store.unedited_config(folder)
        with one_thread():
            if is_screen(folder):
                outcome = conclude_screen(folder, tracker, with_report=True)
            else:
                study = open_study(config, folder)
                chunks = complete_chunks(folder, study.combinations, study.executions)
                outcome = conclude(study, folder, chunks, tracker, with_report=True)
        runs = tracker.wait()
    print_outcome(outcome, folder, runs)
    if tracking.kind == "mlflow" and runs is None:
        raise RunError("The report was rebuilt, but the MLflow runs were not.")
