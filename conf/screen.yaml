# The config of `wecfarm screen`: that of the project study, with one execution of its search for each leader.
defaults:
  - runner: ray
  - tracking: mlflow
  - study: project
  - _self_

executions: 1
