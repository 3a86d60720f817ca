"""A sweep on a cluster whose second worker node joins late and whose first then dies. Run it in a namespace.

It also prints what a driver with other versions of Ray and Python is told.
"""

import os
import subprocess
import sys
from contextlib import contextmanager
from unittest.mock import patch

from tests.support.programs import WECFARM, pieces, wait_for
from wecfarm import InputError
from wecfarm.runner import environment
from wecfarm.runner.cluster import ray_session
from wecfarm.settings.running import Runner

SMALL_NODE = {"object_store_memory": 100_000_000}


def join_with_other_versions(address):
    with patch("ray.__version__", "2.0.1"), patch("sys.version_info", (*sys.version_info[:2], 99)):
        try:
            with ray_session(Runner(address=address)):
                print("joined")
        except InputError as error:
            print(error)


@contextmanager
def cluster_with_head():
    """The head has no CPUs, so all work goes to the nodes that are added."""
    environment.set_defaults(environment.RAY | environment.LOCAL_RAY | environment.TOKEN)
    with environment.local_ray_environment():
        from ray.cluster_utils import Cluster

        del os.environ["PYTHONPATH"]
        head = {"num_cpus": 0, "include_dashboard": False, "_system_config": {"health_check_period_ms": 300}}
        cluster = Cluster(initialize_head=True, head_node_args=head | SMALL_NODE)
        try:
            yield cluster
        finally:
            cluster.shutdown()


if __name__ == "__main__":
    with cluster_with_head() as cluster:
        first = cluster.add_node(num_cpus=1, **SMALL_NODE)
        where = f"runner.address={cluster.address}", "runner.workers=2", "output_dir=out"
        sweep = subprocess.Popen([*WECFARM, "sweep", *sys.argv[1:], "runner=ray", *where])
        wait_for(lambda: pieces("out") or sweep.poll() is not None)
        cluster.add_node(num_cpus=1, wait=False, **SMALL_NODE)
        cluster.remove_node(first, allow_graceful=False)
        code = sweep.wait(300)
        join_with_other_versions(cluster.address)
    sys.exit(code)
