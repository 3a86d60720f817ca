"""Run tasks that fail in several ways on a real Ray, and print what the user would be told."""

import os
from dataclasses import replace

import numpy as np

from wecfarm import RunError
from wecfarm.runner.executor import run_tasks


class Work:
    def __init__(self):
        self.field = np.ones(1_000_000)

    def warm_up(self):
        pass

    def run(self, task):
        if task == "die":
            os._exit(1)
        return 1 / 0 if task == "raise" else f"shared read-only: {not self.field.flags.writeable}".encode()


def show(runner):
    import ray

    for task in ("look", "raise", "die", "no free CPU"):
        if task == "no free CPU":
            holder = ray.util.placement_group([{"CPU": ray.cluster_resources()["CPU"]}])
            ray.get(holder.ready())
            runner = replace(runner, wait_s=3)
        try:
            run_tasks(Work(), [task], runner, "tasks", lambda _, result: print(result.decode()))
        except RunError as error:
            print(error)
