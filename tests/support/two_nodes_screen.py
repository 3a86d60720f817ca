"""A screen on two worker nodes. Its driver is killed, and after the restart it loses a node. Run it in a namespace."""

import subprocess
import sys
from pathlib import Path

from tests.support.programs import WECFARM, wait_for
from tests.support.two_nodes import SMALL_NODE, cluster_with_head


def tiles():
    return len(list(Path("out").glob("tasks/tile*.json")))


if __name__ == "__main__":
    with cluster_with_head() as cluster:
        first = cluster.add_node(num_cpus=1, **SMALL_NODE)
        cluster.add_node(num_cpus=1, **SMALL_NODE)
        command = [
            *WECFARM,
            "screen",
            *sys.argv[1:],
            "runner=ray",
            f"runner.address={cluster.address}",
            "output_dir=out",
        ]
        screen = subprocess.Popen(command)
        wait_for(lambda: tiles() or screen.poll() is not None)
        screen.kill()
        screen.wait()
        done, screen = tiles(), subprocess.Popen(command)
        wait_for(lambda: tiles() > done or screen.poll() is not None)
        cluster.remove_node(first, allow_graceful=False)
        code = screen.wait(300)
    sys.exit(code)
