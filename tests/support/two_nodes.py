"""A sweep on a cluster whose second worker node joins late and whose first then dies. Run it in a namespace.

It also prints what a driver with other versions of Ray and Python is told.
"""

import os
import subprocess
import sys
from unittest.mock import patch

from tests.support.programs import WECFARM, pieces, wait_for
from wecfarm import InputError
from wecfarm.runner import environment
from wecfarm.runner.cluster import ray_session
from wecfarm.settings.running import Runner


def join_with_other_versions(address):
    with patch("ray.__version__", "2.0.1"), patch("sys.version_info", (*sys.version_info[:2], 99)):
        try:
            with ray_session(Runner(address=address)):
                print("joined")
        except InputError as error:
            print(error)


if __name__ == "__main__":
    environment.set_defaults(environment.RAY | environment.LOCAL_RAY | environment.TOKEN)
    with environment.local_ray_environment():
        from ray.cluster_utils import Cluster

        del os.environ["PYTHONPATH"]
        small = {"object_store_memory": 100_000_000}
        head = {"num_cpus": 0, "include_dashboard": False, "_system_config": {"health_check_period_ms": 300}}
        cluster = Cluster(initialize_head=True, head_node_args=head | small)
        try:
            first = cluster.add_node(num_cpus=1, **small)
            where = f"runner.address={cluster.address}", "runner.workers=2", "output_dir=out"
            sweep = subprocess.Popen([*WECFARM, "sweep", *sys.argv[1:], "runner=ray", *where])
            wait_for(lambda: pieces("out") or sweep.poll() is not None)
            cluster.add_node(num_cpus=1, wait=False, **small)
            cluster.remove_node(first, allow_graceful=False)
            code = sweep.wait(300)
            join_with_other_versions(cluster.address)
        finally:
            cluster.shutdown()
    sys.exit(code)
