# The public names, with the calls, methods and attributes that the manual's API page shows. `...` is a default that is
# an object. Results is what `sweep` and `load_results` return.
Annealing:
  call: (mutation_rate=0.1, selection_rate=0.8, population=100, generations=1000)
  bases: [Optimiser]
  methods: {run: '(problem, seed)', check: (problem)}
AvailablePower:
  call: (capture_width_m=1, efficiency=1, availability=1)
  bases: [EnergyModel]
  methods: {field: '(site, device, allowed)', energy: '(park, layout)'}
  attributes: [field_is]
BinaryGA:
  call: (mutation_rate=0.05, selection_rate=0.7, population=100, generations=1000, mutation_unit='gene')
  bases: [Optimiser]
  methods: {run: '(problem, seed)', check: (problem)}
BranchAndBound:
  call: (tolerance=0.0001, time_limit_s=30, generations=500)
  bases: [Optimiser]
  methods: {run: '(problem, seed)', check: (problem)}
CableNetwork:
  methods: {plot: (axes=None)}
  attributes: [hubs, hub_of, cables, paths, array_m, export_m, length_m]
Clusters: {call: '(devices_per_substation=5, shore_distance_m=None)'}
Constraints: {call: '(*, lease=None, exclusions=None, device_exclusions=None, cable_exclusions=None, lease_layer=None, exclusions_layer=None, device_exclusions_layer=None, cable_exclusions_layer=None, crs=None, min_depth_m=10, max_depth_m=None, clearance_m=1, max_extreme_hs_m=None, avoid_breaking=False, spacing_diameters=3, edge_nodes=3)'}
CostTerm:
  methods: {separable: (park), cost: '(park, layout, network)'}
  attributes: [name, yearly]
Device: {call: '(*, diameter_m=6, rated_kw=100, top_z_m=0, height_m=None, draft_m=None, design_hs_m=None, mesh=None, motions=..., mass_share=1)'}
EnergyField: {call: '(mwh, rated_kw=None, allowed=None)'}
EnergyModel:
  methods: {field: '(site, device, allowed)', energy: '(park, layout)'}
  attributes: [field_is]
Evaluation:
  methods: {as_dict: (), refinement: (), plot: '(axes=None, close_up=False)'}
  attributes: [layout, device_mwh, aep_mwh, cable_loss_mwh, network, capex, opex, capex_eur, opex_eur_per_year, present_costs, present_cost_eur, lcoe, npv_eur, payback_years, violations, feasible, cautions, shadow_loss, anchors, q]
Finance:
  call: (discount_rate=0.08, lifetime_years=20, price_eur_per_mwh=250, fixed_charge_rate=None)
  methods: {lcoe: '(present_cost_eur, aep_mwh)', payback_years: '(capex_eur, income_eur_per_year)'}
  attributes: [annuity]
GridGA:
  call: (mutation_rate=0.3, selection_rate=0.5, population=20, generations=300, elite=2)
  bases: [Optimiser]
  methods: {run: '(problem, seed)', check: (problem)}
InputError:
  bases: [ValueError, Exception]
LinearCost:
  call: (name, park_eur=0.0, device_eur=0.0, eur_per_kw=0.0, depth_eur_per_m=0.0, hub_eur=0.0, array_eur_per_m=0.0, export_eur_per_m=0.0, yearly=False)
  bases: [CostTerm]
  methods: {separable: (park), cost: '(park, layout, network)'}
  attributes: [name, yearly]
MemeticGA:
  call: (mutation_rate=0.1, selection_rate=0.8, population=100, generations=1000)
  bases: [Optimiser]
  methods: {run: '(problem, seed)', check: (problem)}
NodeCost:
  call: (name, eur, yearly=False)
  bases: [CostTerm]
  methods: {plot: (axes=None), separable: (park), cost: '(park, layout, network)'}
  attributes: [name, yearly]
Optimiser:
  methods: {run: '(problem, seed)', check: (problem)}
Park:
  methods: {nodes: (layout), feasible_near: (layout)}
  attributes: [site, device, devices, spacing_m, rated_kw, energy_mwh, allowed, positions]
PowerMatrix:
  call: (path=None, period=None, efficiency=1, availability=1, *, shadows=False, pto_efficiency=1, other_losses=0, unit=None, height_unit=None, period_unit=None, heights=None, device=None)
  bases: [EnergyModel]
  methods: {field: '(site, device, allowed)', energy: '(park, layout)'}
  attributes: [field_is]
Problem:
  call: (site, devices=10, device=..., constraints=..., energy=..., cables=..., costs=..., finance=..., moorings=None)
  methods: {evaluate: (layout), with_costs: (*terms), replace: (**changes), plot: (axes=None)}
  attributes: [park]
RealGA:
  call: (mutation_rate=0.35, selection_rate=0.75, elitism_rate=0.05, population=100, generations=400, crossover_probability=0.95, mutated_share=0.4, patience=75)
  bases: [Optimiser]
  methods: {run: '(problem, seed)', check: (problem)}
RunError:
  bases: [RuntimeError, Exception]
SeparableCost: {call: '(*, fixed_eur=0.0, node_eur=None, node_factor=1.0, hub_eur=0.0, array_eur_per_m=0.0, export_eur_per_m=0.0, exact=True)'}
Site:
  methods: {open: (path), plot: (axes=None), seaward: ()}
  attributes: [grid, depth, power, extreme_hs, crs, landings, hours_per_year, title, synthetic, cautions, label]
Solution:
  bases: [Evaluation]
  methods: {as_dict: (), refinement: (), plot: '(axes=None, close_up=False)'}
  attributes: [lower_bound, tolerance, gap_percent, proven, layout, device_mwh, aep_mwh, cable_loss_mwh, network, capex, opex, capex_eur, opex_eur_per_year, present_costs, present_cost_eur, lcoe, npv_eur, payback_years, violations, feasible, cautions, shadow_loss, anchors, q]
Star: {}
Trace: {call: '(layout, lcoe=None, aep_mwh=None, first=None, lower_bound=None, tolerance=0.0)'}
array_coefficients: {call: '(radius_m, top_z_m, bottom_z_m, water_depth_m, dofs, positions_m, periods_s, wave_directions_deg)'}
build_site: {call: (overrides)}
evaluate: {call: '(layout, overrides=())'}
load_problem: {call: (overrides=())}
load_results: {call: (folder)}
optimise: {call: '(problem, optimiser=None, seed=0)'}
route_cables: {call: '(devices_m, hub_m, capacity, obstacles_m=(), border_m=None)'}
sweep: {call: '(overrides=(), *, costs=(), energy=None, optimiser=None, config_dir=None)'}
Results:
  methods: {curves: '(scenario, mutation_rate=None, selection_rate=None, quantity=''lcoe'')'}
  attributes: [folder, summary, executions, ranking]
