# The overrides that wrote each folder of folders.tar.xz. Its site, waves and exclusion are synthetic.
# `interrupted` is `finished`, stopped by SIGINT after one execution. `varied` changes each key of the search and of the
# side analyses. The archive leaves out the report and its figures; files.txt lists all that `finished` held.
finished: [study=project, site.path=shelf.nc, park.devices=4, executions=3, ga.generations=30, ga.population=30,
  doubts.ask=all, 'doubts.device_counts=[2,6]', constraints.exclusions=wreck.json]
varied: [study=project, site.path=shelf.nc, park.devices=3, executions=1, ga.generations=12, ga.population=20,
  'ga.mutation_rates=[0.2,0.3]', 'ga.selection_rates=[0.6]', 'doubts.ask=[range]', doubts.year_coverage=0.9,
  doubts.wave_height_range=0.11, doubts.device_cost_range=0.12, doubts.mooring_cost_range=0.13,
  doubts.cable_cost_range=0.14, doubts.other_cost_range=0.15, doubts.operation_cost_range=0.16,
  doubts.discount_rate_range=0.017]
