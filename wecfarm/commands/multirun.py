"""`-m`: a sweep or a screen for each combination of values, on one Ray cluster, and their comparison."""

import logging
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

from wecfarm.commands.screen import run_screen
from wecfarm.commands.sweep import hold_dashboard, how_to_resume, run_sweep
from wecfarm.config.multirun import JobConfig, label_of
from wecfarm.errors import InputError, RunError, redact
from wecfarm.files import csv_text, write_file
from wecfarm.runner import store
from wecfarm.runner.cluster import check_runner
from wecfarm.runner.multirun_store import MULTIRUN, enrol, read_multirun
from wecfarm.runner.results import is_screen, read_summary
from wecfarm.runner.tracking import Tracker, tracking_uri
from wecfarm.settings.running import RunConfig, Tracking
from wecfarm.settings.screen import ScreenConfig
from wecfarm.studies.own_parts import OwnParts

log = logging.getLogger(__name__)


def command(jobs: list[JobConfig], config_dir: str | None = None) -> None:
    """A job that its inputs rule out, such as one whose devices do not fit, does not stop the others."""
    first = jobs[0].config
    check_runner(first.runner)
    if first.tracking.kind == "mlflow":
        tracking_uri(first.tracking)
    folder = store.new_folder(first.output_dir)
    swept = [{key: redact(value) for key, value in job.values.items()} for job in jobs]
    finished, refused = [], []
    with ExitStack() as cluster:
        with store.writing(folder, how_to_resume(folder), MULTIRUN):
            identity, numbers = enrol(folder, swept)
            for count, (job, number, label) in enumerate(zip(jobs, numbers, map(label_of, swept)), 1):
                log.info("Job %d (%d of %d): %s", number, count, len(jobs), label)
                place = {"multirun": identity, "name": folder.name, "label": label}
                try:
                    with Tracker(job.config.tracking) as tracker:
                        config = _into(job.config, folder / str(number))
                        if isinstance(config, ScreenConfig):
                            run_screen(config, job.overrides, config_dir, cluster, tracker, lambda *_: None, place)
                        else:
                            run_sweep(config, OwnParts(), cluster, tracker, lambda *_: None, place)
                    finished.append(number)
                except InputError as error:
                    log.warning("Job %d is left out: %s", number, error)
                    refused.append(f"job {number} ({label}): {error}")
            if finished:
                compare_jobs(folder, finished, first.tracking)
        if refused:
            raise InputError(f"{len(refused)} of {len(jobs)} jobs did not run. The first is {refused[0]}")
        hold_dashboard(first.runner)


def compare_jobs(folder: Path, numbers: list[int], tracking: Tracking) -> None:
    """Write, log and print the table and the figure of these finished jobs."""
    from wecfarm.report.jobs import jobs_picture, jobs_table, table_as_text, write_device_report
    from wecfarm.screening.comparison import compare_screens

    if not numbers:
        raise RunError(f"No job in {folder} has finished. Run its command again with output_dir={folder}.")
    with Tracker(tracking) as tracker:
        tracker.open(folder)
        swept = read_multirun(folder)["jobs"]
        jobs = {number: (swept[number], read_summary(folder / str(number))) for number in numbers}
        table = jobs_table(jobs)
        write_file(folder / "jobs.csv", csv_text(table))
        if has_devices := "capacity_factor" in table and bool(table["capacity_factor"].notna().all()):
            write_device_report(folder, table, jobs)
        else:
            write_file(folder / "jobs.png", jobs_picture(table))
        labels = {number: label_of(swept[number]) for number in numbers}
        has_report = is_screen(folder / str(numbers[0])) and compare_screens(folder, labels)
        tracker.log_runs()
        tracker.log_files()
        runs = tracker.wait()
    lines = ["", table_as_text(table), "", f"Results: {folder}, with a folder for each job"]
    lines += [f"Table:   {folder / 'jobs.csv'}", f"Figure:  {folder / 'jobs.png'}"]
    if has_report:
        lines.append(f"Report:  {folder / 'report.html'}, with the best job at each place")
    elif has_devices:
        lines.append(f"Report:  {folder / 'report.html'}, with each device's cost lines and warnings")
    print(*lines, *([f"MLflow:  {runs}"] if runs else []), sep="\n", flush=True)


def _into(config: RunConfig, folder: Path) -> RunConfig:
    moved = replace(config, output_dir=str(folder))
    vars(moved)["given"] = vars(config)["given"]
    return moved
