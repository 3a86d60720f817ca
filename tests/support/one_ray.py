"""The mapped functions and the failing tasks, on one local Ray, since starting it takes longer than both."""

from tests.support import failing_work, mapping
from wecfarm.runner.cluster import ray_session
from wecfarm.runner.executor import kept_actors
from wecfarm.settings.running import Runner

if __name__ == "__main__":
    mapping.show()
    runner = Runner(dashboard=False, workers=1)
    with ray_session(runner):
        with kept_actors(runner):
            mapping.show()
        failing_work.show(runner)
