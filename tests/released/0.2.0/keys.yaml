# What each command printed with --cfg.
sweep study=cable_and_mooring:
  study: {kind: cable_and_mooring}
  runner: {kind: ray, workers: null, address: null, chunk_size: 25, wait_s: 120.0, dashboard: true, keep_dashboard: false}
  tracking: {kind: mlflow, uri: null, experiment: wecfarm, run_per_execution: false, timeout_s: 15}
  report: {enabled: true}
  seed: 0
  output_dir: null
  scenarios:
    baseline: {cable: false, mooring: false}
    cable: {cable: true, mooring: false}
    cable_depth: {cable: true, mooring: true}
  site: {path: null}
  park: {devices: 10, pattern: free, lane_m: null}
  device:
    diameter_m: 6.0
    rated_kw: 100.0
    top_z_m: 0.0
    height_m: null
    draft_m: null
    design_hs_m: null
    mesh: null
    motions: [Heave]
    mass_share: 1.0
  constraints: {lease: null, exclusions: null, device_exclusions: null, cable_exclusions: null, lease_layer: null, exclusions_layer: null,
    device_exclusions_layer: null, cable_exclusions_layer: null, crs: null, min_depth_m: 10.0, max_depth_m: null, clearance_m: 1.0,
    max_extreme_hs_m: null, avoid_breaking: false, spacing_diameters: 3.0, edge_nodes: 3}
  energy: {period: null, heights: null, height_unit: null, period_unit: null, path: null, unit: null, device: null, model: available_power,
    capture_width_m: 1.0, efficiency: 1.0, availability: 1.0, other_losses: 0.0, shadows: false, pto_efficiency: 1.0}
  hydro: {control: tuned, damping: null, cutoff_m: null, regular: false, periods: 14, tolerance: 0.01}
  waves:
    period: null
    heights: null
    height_unit: null
    period_unit: null
    path: null
    convention: null
    direction_unit: null
    direction_deg: null
    day_first: null
    point: null
    station: null
    good_flags: null
    height_column: null
    period_column: null
    direction_column: null
    time_column: null
    weight_column: null
    station_column: null
    catalogue: study
    states: 300
    breaking: null
    height_bin_m: 0.25
    period_bin_s: 0.5
    threshold_percent: 0.05
    flux: null
    gamma: 3.3
    spread_deg: 20.0
    friction_m2_per_s3: 0.038
    sides: [N, E, S, W]
  cables:
    layout: star
    devices_per_substation: 5
    array_kv: 11.0
    array_mw: [3.0, 5.0, 8.5]
    array_ohm_per_km: [0.49, 0.25, 0.098]
    array_usd_per_m: null
    export_kv: 33.0
    export_mw: [10.0, 16.0, 26.0, 35.0]
    export_ohm_per_km: [0.49, 0.25, 0.098, 0.05]
    export_usd_per_m: null
    power_factor: 0.95
    loss_eur_per_mwh: null
    overbuild: 0.1
    riser_depths: 1.5
    hub_clearance_m: null
  mooring: {model: by_depth, leg_count: 3, load_kn: 2000.0, design_hs_m: 11.9, load_exponent: 2.0, least_load_share: 0.2,
    least_offset_hs: 1.0, max_radius_m: null, extreme_hs_m: null, bearing_deg: null, chain_safety: 2.0, anchor_safety: 1.8,
    chain_usd_per_kg: 2.585, anchor_usd_per_kg: 5.705, connector_share: 0.1, installation_eur: 0.0}
  layers:
    anchors: {path: null, attribute: null, classes: null, crs: null, elsewhere: 1.0}
    burial: {path: null, attribute: null, classes: null, crs: null, elsewhere: 0.0}
  cost: {discount_rate: 0.08, lifetime_years: 20, price_eur_per_mwh: 250.0, park_eur_per_year: 5000.0, export_cable_eur_per_m: 72.5,
    array_cable_eur_per_m: 46.0, model: study, device_eur: 80045.0, installation_eur: 4100.0, decommissioning_eur: 4100.0,
    electrical_eur_per_kw: 168.0, park_eur: 20000.0, mooring_eur_per_m: 400.0, mooring_lines: 4, buoy_repair_eur_per_year: 723.0,
    generator_repair_eur_per_year: 10000.0, eur_per_usd: 0.92}
  optimum: {tolerance: 0.0001, time_limit_s: 30.0}
  executions: 100
  ga:
    algorithm: binary
    mutation_rates: [0.01, 0.025, 0.05, 0.1]
    selection_rates: [0.6, 0.7, 0.8, 0.9]
    mutation_unit: gene
    population: 100
    generations: 1000
  analysis: {match_devices: true, pairwise_q: true}
  doubts: {ask: null, year_coverage: 0.65, wave_height_range: 0.08, device_cost_range: 0.3, mooring_cost_range: 0.4, cable_cost_range: 0.3,
    other_cost_range: 0.3, operation_cost_range: 0.4, discount_rate_range: 0.02, device_counts: null}
sweep study=continuous_spacing:
  study:
    kind: continuous_spacing
    devices: 5
    side_m: 60.0
    controls: [tuned, optimal]
    cost_factor: 30000000.0
    cost_exponent: 0.6735
    lifetime_years: 20
    touching: {spacing_m: 0.0, elitism_rate: 0.03, selection_rate: 0.81}
    apart: {spacing_m: 6.0, elitism_rate: 0.05, selection_rate: 0.75}
  runner: {kind: ray, workers: null, address: null, chunk_size: 1, wait_s: 120.0, dashboard: true, keep_dashboard: false}
  tracking: {kind: mlflow, uri: null, experiment: wecfarm, run_per_execution: false, timeout_s: 15}
  report: {enabled: true}
  seed: 0
  output_dir: null
  sea:
    title: Synthetic single sea state
    depth_m: 8.0
    hs_m: [2.0, 0.0]
    tp_s: [5.0, 0.0]
    direction_sd_deg: 0.0
  waves:
    period: null
    heights: null
    height_unit: null
    period_unit: null
    path: null
    convention: null
    direction_unit: null
    direction_deg: null
    day_first: null
    point: null
    station: null
    good_flags: null
    height_column: null
    period_column: null
    direction_column: null
    time_column: null
    weight_column: null
    station_column: null
    catalogue: study
    states: 300
    breaking: null
    height_bin_m: 0.25
    period_bin_s: 0.5
    threshold_percent: 0.05
    flux: null
    gamma: 1.0
    spread_deg: 0.0
    friction_m2_per_s3: 0.038
    sides: [N, E, S, W]
  device:
    diameter_m: 2.0
    rated_kw: null
    top_z_m: 0.0
    height_m: 1.0
    draft_m: null
    design_hs_m: null
    mesh: null
    motions: [Heave]
    mass_share: 1.0
  hydro:
    control: tuned
    damping: null
    cutoff_m: null
    regular: false
    periods: [4.0, 4.5, 5.0, 5.5, 6.0, 6.5, 7.0, 7.5, 8.0]
    tolerance: 0.01
  ga:
    algorithm: real
    mutation_rates: [0.35]
    population: 100
    generations: 400
    crossover_probability: 0.95
    mutated_share: 0.4
    patience: 75
  executions: 2
sweep study=control_codesign:
  study:
    kind: control_codesign
    spacings_diameters: [2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0, 10.0, 11.0, 12.0, 13.0, 14.0, 15.0, 16.0, 17.0, 18.0, 19.0,
      20.0]
    headings_deg: [0, 45, 90]
    sea_states: 4
    realisations: 2
    duration_s: 80.0
    shortest_period_s: 4.0
    position_limit_m: 5.0
    force_limit_n: null
    mooring_n_per_m: 5000.0
    mooring_n_s_per_m: 2000.0
    lifetime_years: 20
  runner: {kind: ray, workers: null, address: null, chunk_size: 5, wait_s: 120.0, dashboard: true, keep_dashboard: false}
  tracking: {kind: mlflow, uri: null, experiment: wecfarm, run_per_execution: false, timeout_s: 15}
  report: {enabled: true}
  seed: 0
  output_dir: null
  sea:
    title: Synthetic stand-in for BiMEP
    depth_m: 85.0
    hs_m: [1.8, 0.9]
    tp_s: [10.0, 2.2]
    direction_sd_deg: 0.0
  waves:
    period: null
    heights: null
    height_unit: null
    period_unit: null
    path: null
    convention: null
    direction_unit: null
    direction_deg: null
    day_first: null
    point: null
    station: null
    good_flags: null
    height_column: null
    period_column: null
    direction_column: null
    time_column: null
    weight_column: null
    station_column: null
    catalogue: study
    states: 300
    breaking: null
    height_bin_m: 0.25
    period_bin_s: 0.5
    threshold_percent: 0.05
    flux: null
    gamma: 3.3
    spread_deg: 0.0
    friction_m2_per_s3: 0.038
    sides: [N, E, S, W]
  device:
    diameter_m: 5.0
    rated_kw: null
    top_z_m: 0.0
    height_m: 10.0
    draft_m: null
    design_hs_m: null
    mesh: null
    motions: [Heave]
    mass_share: 1.0
  hydro: {control: tuned, damping: null, cutoff_m: null, regular: false, periods: 14, tolerance: 0.01}
  cost: {model: karratu, anchor_eur: 100000.0, installation_eur: 44000.0, chain_eur_per_m: 500.0, chain_m: 150.0, side_eur_per_m: 200.0,
    anchor_distance_diameters: 8.0}
sweep study=electrical_clusters:
  study:
    kind: electrical_clusters
    devices: [10, 20, 50]
    sides_m: {'10': 100.0, '20': 160.0, '50': 280.0}
    cutoffs_m: [40.0, 100.0, null]
    cell_m: 20.0
    devices_per_substation: 5
    line_devices: 100
    line_devices_per_substation: 25
    line_ratings_kw: [20.0, 50.0, 75.0, 100.0]
    line_cutoff_m: 200.0
  runner: {kind: ray, workers: null, address: null, chunk_size: 1, wait_s: 120.0, dashboard: true, keep_dashboard: false}
  tracking: {kind: mlflow, uri: null, experiment: wecfarm, run_per_execution: false, timeout_s: 15}
  report: {enabled: true}
  seed: 0
  output_dir: null
  sea:
    title: Synthetic stand-in for Wave Hub
    depth_m: 50.0
    hs_m: [1.9, 1.1]
    tp_s: [8.5, 2.0]
    direction_sd_deg: 0.0
  waves:
    period: null
    heights: null
    height_unit: null
    period_unit: null
    path: null
    convention: null
    direction_unit: null
    direction_deg: null
    day_first: null
    point: null
    station: null
    good_flags: null
    height_column: null
    period_column: null
    direction_column: null
    time_column: null
    weight_column: null
    station_column: null
    catalogue: study
    states: 300
    breaking: null
    height_bin_m: 0.25
    period_bin_s: 0.5
    threshold_percent: 0.05
    flux: null
    gamma: 1.0
    spread_deg: 0.0
    friction_m2_per_s3: 0.038
    sides: [N, E, S, W]
  device:
    diameter_m: 6.0
    rated_kw: 100.0
    top_z_m: 0.0
    height_m: null
    draft_m: null
    design_hs_m: null
    mesh: null
    motions: [Heave]
    mass_share: 1.0
  hydro: {control: tuned, damping: null, cutoff_m: null, regular: false, periods: 28, tolerance: 0.02}
  cost: {discount_rate: 0.08, lifetime_years: 20, price_eur_per_mwh: 250.0, park_eur_per_year: 5000.0, export_cable_eur_per_m: 72.5,
    array_cable_eur_per_m: 46.0, model: electrical, buoy_eur: 8400.0, casing_eur: 5300.0, translator_eur: 21120.0, concrete_m3: 17.0,
    concrete_eur_per_m3: 125.0, copper_m: 2700.0, copper_eur_per_m: 3.0, labour_eur: 25000.0, extra_material_eur: 10000.0,
    communication_cable_eur_per_m: 2.0, substation_eur_per_kw: 168.0, shore_distance_m: 16000.0, device_vessel_eur_per_day: 10000.0,
    substation_vessel_eur_per_day: 10000.0, cable_vessel_eur_per_day: 5000.0, divers_eur_per_day: 8000.0, devices_per_day: 4.0,
    substations_per_day: 1.0, cable_m_per_day: 10000.0, dives_per_day: 5.0, buoy_failures_per_year: 0.139, generator_failures_per_year: 0.757,
    buoy_repair_eur: 2000.0, generator_repair_eur: 5000.0}
  ga:
    algorithm: grid
    mutation_rates: [0.3]
    selection_rates: [0.5]
    population: 20
    generations: 300
    elite: 2
  executions: 1
sweep study=project:
  study: {kind: project}
  runner: {kind: ray, workers: null, address: null, chunk_size: 1, wait_s: 120.0, dashboard: true, keep_dashboard: false}
  tracking: {kind: mlflow, uri: null, experiment: wecfarm, run_per_execution: false, timeout_s: 15}
  report: {enabled: true}
  seed: 0
  output_dir: null
  scenarios:
    project: {cable: true, mooring: true}
  site: {path: null}
  park: {devices: 25, pattern: free, lane_m: null}
  device:
    diameter_m: 20.0
    rated_kw: 286.0
    top_z_m: 0.0
    height_m: 3.0
    draft_m: 35.0
    design_hs_m: 11.9
    mesh: null
    motions: [Heave]
    mass_share: 1.0
  constraints: {lease: null, exclusions: null, device_exclusions: null, cable_exclusions: null, lease_layer: null, exclusions_layer: null,
    device_exclusions_layer: null, cable_exclusions_layer: null, crs: null, min_depth_m: 40.0, max_depth_m: 100.0, clearance_m: 1.0,
    max_extreme_hs_m: null, avoid_breaking: false, spacing_diameters: 30.0, edge_nodes: 3}
  energy: {period: null, heights: null, height_unit: null, period_unit: null, path: 'builtin:rm3', unit: null, device: null,
    model: power_matrix, capture_width_m: 1.0, efficiency: 1.0, availability: 0.95, other_losses: 0.0, shadows: true, pto_efficiency: 0.8}
  hydro: {control: tuned, damping: null, cutoff_m: null, regular: false, periods: 14, tolerance: 0.01}
  waves:
    period: null
    heights: null
    height_unit: null
    period_unit: null
    path: null
    convention: null
    direction_unit: null
    direction_deg: null
    day_first: null
    point: null
    station: null
    good_flags: null
    height_column: null
    period_column: null
    direction_column: null
    time_column: null
    weight_column: null
    station_column: null
    catalogue: study
    states: 300
    breaking: null
    height_bin_m: 0.25
    period_bin_s: 0.5
    threshold_percent: 0.05
    flux: null
    gamma: 3.3
    spread_deg: 20.0
    friction_m2_per_s3: 0.038
    sides: [N, E, S, W]
  cables:
    layout: tree
    devices_per_substation: 5
    array_kv: 11.0
    array_mw: [3.0, 5.0, 8.5]
    array_ohm_per_km: [0.49, 0.25, 0.098]
    array_usd_per_m: null
    export_kv: 33.0
    export_mw: [10.0, 16.0, 26.0, 35.0]
    export_ohm_per_km: [0.49, 0.25, 0.098, 0.05]
    export_usd_per_m: null
    power_factor: 0.95
    loss_eur_per_mwh: null
    overbuild: 0.1
    riser_depths: 1.5
    hub_clearance_m: null
  mooring: {model: catenary, leg_count: 3, load_kn: 2000.0, design_hs_m: 11.9, load_exponent: 2.0, least_load_share: 0.2,
    least_offset_hs: 1.0, max_radius_m: 300.0, extreme_hs_m: null, bearing_deg: null, chain_safety: 2.0, anchor_safety: 1.8,
    chain_usd_per_kg: 2.585, anchor_usd_per_kg: 5.705, connector_share: 0.1, installation_eur: 0.0}
  layers:
    anchors: {path: null, attribute: null, classes: null, crs: null, elsewhere: 1.0}
    burial: {path: null, attribute: null, classes: null, crs: null, elsewhere: 0.0}
  cost: {model: sam, eur_per_usd: 0.92, fixed_charge_rate: 0.108, discount_rate: null, lifetime_years: 20, price_eur_per_mwh: 250.0,
    device_eur: null, structure_usd: 3135478.0, structure_usd_per_mw: 8174919.0, pto_usd: 0.0, pto_usd_per_mw: 2481879.0,
    pto_exponent: 0.91, mooring_usd: 35386.0, mooring_usd_per_mw: 2189982.0, contingency_share: 0.08, insurance_share: 0.01,
    reserve_share: 0.03, port: null, port_eur_per_km_year: 200.0}
  optimum: {tolerance: 0.0001, time_limit_s: 30.0}
  executions: 4
  ga:
    algorithm: annealing
    mutation_rates: [0.1]
    selection_rates: [0.8]
    mutation_unit: gene
    population: 100
    generations: 1000
  analysis: {match_devices: true, pairwise_q: false}
  doubts: {ask: null, year_coverage: 0.65, wave_height_range: 0.08, device_cost_range: 0.3, mooring_cost_range: 0.4, cable_cost_range: 0.3,
    other_cost_range: 0.3, operation_cost_range: 0.4, discount_rate_range: 0.02, device_counts: null}
sweep study=site_clusters:
  study: {kind: cable_and_mooring}
  runner: {kind: ray, workers: null, address: null, chunk_size: 1, wait_s: 120.0, dashboard: true, keep_dashboard: false}
  tracking: {kind: mlflow, uri: null, experiment: wecfarm, run_per_execution: false, timeout_s: 15}
  report: {enabled: true}
  seed: 0
  output_dir: null
  scenarios:
    cable: {cable: true, mooring: false}
  site: {path: null}
  park: {devices: 10, pattern: free, lane_m: null}
  device:
    diameter_m: 6.0
    rated_kw: 100.0
    top_z_m: 0.0
    height_m: null
    draft_m: null
    design_hs_m: null
    mesh: null
    motions: [Heave]
    mass_share: 1.0
  constraints: {lease: null, exclusions: null, device_exclusions: null, cable_exclusions: null, lease_layer: null, exclusions_layer: null,
    device_exclusions_layer: null, cable_exclusions_layer: null, crs: null, min_depth_m: 10.0, max_depth_m: null, clearance_m: 1.0,
    max_extreme_hs_m: null, avoid_breaking: false, spacing_diameters: 3.0, edge_nodes: 3}
  energy: {period: null, heights: null, height_unit: null, period_unit: null, path: null, unit: null, device: null, model: available_power,
    capture_width_m: 1.0, efficiency: 1.0, availability: 1.0, other_losses: 0.0, shadows: false, pto_efficiency: 1.0}
  hydro: {control: tuned, damping: null, cutoff_m: null, regular: false, periods: 14, tolerance: 0.01}
  waves:
    period: null
    heights: null
    height_unit: null
    period_unit: null
    path: null
    convention: null
    direction_unit: null
    direction_deg: null
    day_first: null
    point: null
    station: null
    good_flags: null
    height_column: null
    period_column: null
    direction_column: null
    time_column: null
    weight_column: null
    station_column: null
    catalogue: study
    states: 300
    breaking: null
    height_bin_m: 0.25
    period_bin_s: 0.5
    threshold_percent: 0.05
    flux: null
    gamma: 3.3
    spread_deg: 20.0
    friction_m2_per_s3: 0.038
    sides: [N, E, S, W]
  cables:
    layout: clusters
    devices_per_substation: 5
    array_kv: 11.0
    array_mw: [3.0, 5.0, 8.5]
    array_ohm_per_km: [0.49, 0.25, 0.098]
    array_usd_per_m: null
    export_kv: 33.0
    export_mw: [10.0, 16.0, 26.0, 35.0]
    export_ohm_per_km: [0.49, 0.25, 0.098, 0.05]
    export_usd_per_m: null
    power_factor: 0.95
    loss_eur_per_mwh: null
    overbuild: 0.1
    riser_depths: 1.5
    hub_clearance_m: null
  mooring: {model: by_depth, leg_count: 3, load_kn: 2000.0, design_hs_m: 11.9, load_exponent: 2.0, least_load_share: 0.2,
    least_offset_hs: 1.0, max_radius_m: null, extreme_hs_m: null, bearing_deg: null, chain_safety: 2.0, anchor_safety: 1.8,
    chain_usd_per_kg: 2.585, anchor_usd_per_kg: 5.705, connector_share: 0.1, installation_eur: 0.0}
  layers:
    anchors: {path: null, attribute: null, classes: null, crs: null, elsewhere: 1.0}
    burial: {path: null, attribute: null, classes: null, crs: null, elsewhere: 0.0}
  cost: {discount_rate: 0.08, lifetime_years: 20, price_eur_per_mwh: 250.0, park_eur_per_year: 5000.0, export_cable_eur_per_m: 72.5,
    array_cable_eur_per_m: 46.0, model: electrical, buoy_eur: 8400.0, casing_eur: 5300.0, translator_eur: 21120.0, concrete_m3: 17.0,
    concrete_eur_per_m3: 125.0, copper_m: 2700.0, copper_eur_per_m: 3.0, labour_eur: 25000.0, extra_material_eur: 10000.0,
    communication_cable_eur_per_m: 2.0, substation_eur_per_kw: 168.0, shore_distance_m: 16000.0, device_vessel_eur_per_day: 10000.0,
    substation_vessel_eur_per_day: 10000.0, cable_vessel_eur_per_day: 5000.0, divers_eur_per_day: 8000.0, devices_per_day: 4.0,
    substations_per_day: 1.0, cable_m_per_day: 10000.0, dives_per_day: 5.0, buoy_failures_per_year: 0.139, generator_failures_per_year: 0.757,
    buoy_repair_eur: 2000.0, generator_repair_eur: 5000.0}
  optimum: {tolerance: 0.0001, time_limit_s: 30.0}
  executions: 4
  ga:
    algorithm: memetic
    mutation_rates: [0.1]
    selection_rates: [0.8]
    mutation_unit: gene
    population: 20
    generations: 500
  analysis: {match_devices: true, pairwise_q: true}
  doubts: {ask: null, year_coverage: 0.65, wave_height_range: 0.08, device_cost_range: 0.3, mooring_cost_range: 0.4, cable_cost_range: 0.3,
    other_cost_range: 0.3, operation_cost_range: 0.4, discount_rate_range: 0.02, device_counts: null}
sweep study=site_front:
  study: {kind: site_front}
  runner: {kind: ray, workers: null, address: null, chunk_size: 1, wait_s: 120.0, dashboard: true, keep_dashboard: false}
  tracking: {kind: mlflow, uri: null, experiment: wecfarm, run_per_execution: false, timeout_s: 15}
  report: {enabled: true}
  seed: 0
  output_dir: null
  scenarios:
    cable_depth: {cable: true, mooring: true}
  site: {path: null}
  park: {devices: 10, pattern: free, lane_m: null}
  device:
    diameter_m: 6.0
    rated_kw: 100.0
    top_z_m: 0.0
    height_m: null
    draft_m: null
    design_hs_m: null
    mesh: null
    motions: [Heave]
    mass_share: 1.0
  constraints: {lease: null, exclusions: null, device_exclusions: null, cable_exclusions: null, lease_layer: null, exclusions_layer: null,
    device_exclusions_layer: null, cable_exclusions_layer: null, crs: null, min_depth_m: 10.0, max_depth_m: null, clearance_m: 1.0,
    max_extreme_hs_m: null, avoid_breaking: false, spacing_diameters: 3.0, edge_nodes: 3}
  energy: {period: null, heights: null, height_unit: null, period_unit: null, path: null, unit: null, device: null, model: available_power,
    capture_width_m: 1.0, efficiency: 1.0, availability: 1.0, other_losses: 0.0, shadows: false, pto_efficiency: 1.0}
  hydro: {control: tuned, damping: null, cutoff_m: null, regular: false, periods: 14, tolerance: 0.01}
  waves:
    period: null
    heights: null
    height_unit: null
    period_unit: null
    path: null
    convention: null
    direction_unit: null
    direction_deg: null
    day_first: null
    point: null
    station: null
    good_flags: null
    height_column: null
    period_column: null
    direction_column: null
    time_column: null
    weight_column: null
    station_column: null
    catalogue: study
    states: 300
    breaking: null
    height_bin_m: 0.25
    period_bin_s: 0.5
    threshold_percent: 0.05
    flux: null
    gamma: 3.3
    spread_deg: 20.0
    friction_m2_per_s3: 0.038
    sides: [N, E, S, W]
  cables:
    layout: star
    devices_per_substation: 5
    array_kv: 11.0
    array_mw: [3.0, 5.0, 8.5]
    array_ohm_per_km: [0.49, 0.25, 0.098]
    array_usd_per_m: null
    export_kv: 33.0
    export_mw: [10.0, 16.0, 26.0, 35.0]
    export_ohm_per_km: [0.49, 0.25, 0.098, 0.05]
    export_usd_per_m: null
    power_factor: 0.95
    loss_eur_per_mwh: null
    overbuild: 0.1
    riser_depths: 1.5
    hub_clearance_m: null
  mooring: {model: by_depth, leg_count: 3, load_kn: 2000.0, design_hs_m: 11.9, load_exponent: 2.0, least_load_share: 0.2,
    least_offset_hs: 1.0, max_radius_m: null, extreme_hs_m: null, bearing_deg: null, chain_safety: 2.0, anchor_safety: 1.8,
    chain_usd_per_kg: 2.585, anchor_usd_per_kg: 5.705, connector_share: 0.1, installation_eur: 0.0}
  layers:
    anchors: {path: null, attribute: null, classes: null, crs: null, elsewhere: 1.0}
    burial: {path: null, attribute: null, classes: null, crs: null, elsewhere: 0.0}
  cost: {discount_rate: 0.08, lifetime_years: 20, price_eur_per_mwh: 250.0, park_eur_per_year: 5000.0, export_cable_eur_per_m: 72.5,
    array_cable_eur_per_m: 46.0, model: study, device_eur: 80045.0, installation_eur: 4100.0, decommissioning_eur: 4100.0,
    electrical_eur_per_kw: 168.0, park_eur: 20000.0, mooring_eur_per_m: 400.0, mooring_lines: 4, buoy_repair_eur_per_year: 723.0,
    generator_repair_eur_per_year: 10000.0, eur_per_usd: 0.92}
  optimum: {tolerance: 0.0001, time_limit_s: 30.0}
  executions: 4
  ga: {algorithm: evolution, population: 75, generations: 600, local_share: 0.7}
sweep study=tethered_front:
  study:
    kind: tethered_front
    devices: 5
    models: [linear, random, grid]
    sharing_distance_m: 97.0
    tether_angle_deg: 60.0
    stiffness_n_per_m: [500000.0, 10000000.0]
    damping_n_s_per_m: [1000000.0, 10000000.0]
    heave_limit_m: 3.0
    random_ptos: 9
    load_cap: null
    return_years: 20
  runner: {kind: ray, workers: null, address: null, chunk_size: 1, wait_s: 120.0, dashboard: true, keep_dashboard: false}
  tracking: {kind: mlflow, uri: null, experiment: wecfarm, run_per_execution: false, timeout_s: 15}
  report: {enabled: true}
  seed: 0
  output_dir: null
  sea:
    title: Synthetic stand-in for Torbay
    depth_m: 34.0
    hs_m: [2.4, 0.7]
    tp_s: [13.0, 2.0]
    direction_sd_deg: 6.0
  waves:
    period: null
    heights: null
    height_unit: null
    period_unit: null
    path: null
    convention: null
    direction_unit: null
    direction_deg: null
    day_first: null
    point: null
    station: null
    good_flags: null
    height_column: null
    period_column: null
    direction_column: null
    time_column: null
    weight_column: null
    station_column: null
    catalogue: study
    states: 300
    breaking: null
    height_bin_m: 0.25
    period_bin_s: 0.5
    threshold_percent: 0.05
    flux: null
    gamma: 3.3
    spread_deg: 0.0
    friction_m2_per_s3: 0.038
    sides: [N, E, S, W]
  device:
    diameter_m: 25.0
    rated_kw: null
    top_z_m: -3.0
    height_m: 5.0
    draft_m: null
    design_hs_m: null
    mesh: null
    motions: [Surge, Sway, Heave, Roll, Pitch]
    mass_share: 0.8
  hydro: {control: tuned, damping: null, cutoff_m: null, regular: false, periods: 14, tolerance: 0.01}
  cost: {model: anchors, eur_per_usd: 1.0, anchor_eur: 290000.0, anchor_eur_per_mn: 56500.0, cable_eur_per_m: 400.0, park_eur: 4500000.0}
  ga: {algorithm: evolution, population: 75, generations: 50, local_share: 0.7}
  executions: 1
evaluate:
  study: {kind: cable_and_mooring}
  runner: {kind: ray, workers: null, address: null, chunk_size: 25, wait_s: 120.0, dashboard: true, keep_dashboard: false}
  tracking: {kind: mlflow, uri: null, experiment: wecfarm, run_per_execution: false, timeout_s: 15}
  report: {enabled: true}
  seed: 0
  output_dir: null
  scenarios:
    baseline: {cable: false, mooring: false}
    cable: {cable: true, mooring: false}
    cable_depth: {cable: true, mooring: true}
  site: {path: null}
  park: {devices: 10, pattern: free, lane_m: null}
  device:
    diameter_m: 6.0
    rated_kw: 100.0
    top_z_m: 0.0
    height_m: null
    draft_m: null
    design_hs_m: null
    mesh: null
    motions: [Heave]
    mass_share: 1.0
  constraints: {lease: null, exclusions: null, device_exclusions: null, cable_exclusions: null, lease_layer: null, exclusions_layer: null,
    device_exclusions_layer: null, cable_exclusions_layer: null, crs: null, min_depth_m: 10.0, max_depth_m: null, clearance_m: 1.0,
    max_extreme_hs_m: null, avoid_breaking: false, spacing_diameters: 3.0, edge_nodes: 3}
  energy: {period: null, heights: null, height_unit: null, period_unit: null, path: null, unit: null, device: null, model: available_power,
    capture_width_m: 1.0, efficiency: 1.0, availability: 1.0, other_losses: 0.0, shadows: false, pto_efficiency: 1.0}
  hydro: {control: tuned, damping: null, cutoff_m: null, regular: false, periods: 14, tolerance: 0.01}
  waves:
    period: null
    heights: null
    height_unit: null
    period_unit: null
    path: null
    convention: null
    direction_unit: null
    direction_deg: null
    day_first: null
    point: null
    station: null
    good_flags: null
    height_column: null
    period_column: null
    direction_column: null
    time_column: null
    weight_column: null
    station_column: null
    catalogue: study
    states: 300
    breaking: null
    height_bin_m: 0.25
    period_bin_s: 0.5
    threshold_percent: 0.05
    flux: null
    gamma: 3.3
    spread_deg: 20.0
    friction_m2_per_s3: 0.038
    sides: [N, E, S, W]
  cables:
    layout: star
    devices_per_substation: 5
    array_kv: 11.0
    array_mw: [3.0, 5.0, 8.5]
    array_ohm_per_km: [0.49, 0.25, 0.098]
    array_usd_per_m: null
    export_kv: 33.0
    export_mw: [10.0, 16.0, 26.0, 35.0]
    export_ohm_per_km: [0.49, 0.25, 0.098, 0.05]
    export_usd_per_m: null
    power_factor: 0.95
    loss_eur_per_mwh: null
    overbuild: 0.1
    riser_depths: 1.5
    hub_clearance_m: null
  mooring: {model: by_depth, leg_count: 3, load_kn: 2000.0, design_hs_m: 11.9, load_exponent: 2.0, least_load_share: 0.2,
    least_offset_hs: 1.0, max_radius_m: null, extreme_hs_m: null, bearing_deg: null, chain_safety: 2.0, anchor_safety: 1.8,
    chain_usd_per_kg: 2.585, anchor_usd_per_kg: 5.705, connector_share: 0.1, installation_eur: 0.0}
  layers:
    anchors: {path: null, attribute: null, classes: null, crs: null, elsewhere: 1.0}
    burial: {path: null, attribute: null, classes: null, crs: null, elsewhere: 0.0}
  cost: {discount_rate: 0.08, lifetime_years: 20, price_eur_per_mwh: 250.0, park_eur_per_year: 5000.0, export_cable_eur_per_m: 72.5,
    array_cable_eur_per_m: 46.0, model: study, device_eur: 80045.0, installation_eur: 4100.0, decommissioning_eur: 4100.0,
    electrical_eur_per_kw: 168.0, park_eur: 20000.0, mooring_eur_per_m: 400.0, mooring_lines: 4, buoy_repair_eur_per_year: 723.0,
    generator_repair_eur_per_year: 10000.0, eur_per_usd: 0.92}
  optimum: {tolerance: 0.0001, time_limit_s: 30.0}
  executions: 100
  ga:
    algorithm: binary
    mutation_rates: [0.01, 0.025, 0.05, 0.1]
    selection_rates: [0.6, 0.7, 0.8, 0.9]
    mutation_unit: gene
    population: 100
    generations: 1000
  analysis: {match_devices: true, pairwise_q: true}
  doubts: {ask: null, year_coverage: 0.65, wave_height_range: 0.08, device_cost_range: 0.3, mooring_cost_range: 0.4, cable_cost_range: 0.3,
    other_cost_range: 0.3, operation_cost_range: 0.4, discount_rate_range: 0.02, device_counts: null}
  layout: null
evaluate study=project:
  study: {kind: project}
  runner: {kind: ray, workers: null, address: null, chunk_size: 1, wait_s: 120.0, dashboard: true, keep_dashboard: false}
  tracking: {kind: mlflow, uri: null, experiment: wecfarm, run_per_execution: false, timeout_s: 15}
  report: {enabled: true}
  seed: 0
  output_dir: null
  scenarios:
    project: {cable: true, mooring: true}
  site: {path: null}
  park: {devices: 25, pattern: free, lane_m: null}
  device:
    diameter_m: 20.0
    rated_kw: 286.0
    top_z_m: 0.0
    height_m: 3.0
    draft_m: 35.0
    design_hs_m: 11.9
    mesh: null
    motions: [Heave]
    mass_share: 1.0
  constraints: {lease: null, exclusions: null, device_exclusions: null, cable_exclusions: null, lease_layer: null, exclusions_layer: null,
    device_exclusions_layer: null, cable_exclusions_layer: null, crs: null, min_depth_m: 40.0, max_depth_m: 100.0, clearance_m: 1.0,
    max_extreme_hs_m: null, avoid_breaking: false, spacing_diameters: 30.0, edge_nodes: 3}
  energy: {period: null, heights: null, height_unit: null, period_unit: null, path: 'builtin:rm3', unit: null, device: null,
    model: power_matrix, capture_width_m: 1.0, efficiency: 1.0, availability: 0.95, other_losses: 0.0, shadows: true, pto_efficiency: 0.8}
  hydro: {control: tuned, damping: null, cutoff_m: null, regular: false, periods: 14, tolerance: 0.01}
  waves:
    period: null
    heights: null
    height_unit: null
    period_unit: null
    path: null
    convention: null
    direction_unit: null
    direction_deg: null
    day_first: null
    point: null
    station: null
    good_flags: null
    height_column: null
    period_column: null
    direction_column: null
    time_column: null
    weight_column: null
    station_column: null
    catalogue: study
    states: 300
    breaking: null
    height_bin_m: 0.25
    period_bin_s: 0.5
    threshold_percent: 0.05
    flux: null
    gamma: 3.3
    spread_deg: 20.0
    friction_m2_per_s3: 0.038
    sides: [N, E, S, W]
  cables:
    layout: tree
    devices_per_substation: 5
    array_kv: 11.0
    array_mw: [3.0, 5.0, 8.5]
    array_ohm_per_km: [0.49, 0.25, 0.098]
    array_usd_per_m: null
    export_kv: 33.0
    export_mw: [10.0, 16.0, 26.0, 35.0]
    export_ohm_per_km: [0.49, 0.25, 0.098, 0.05]
    export_usd_per_m: null
    power_factor: 0.95
    loss_eur_per_mwh: null
    overbuild: 0.1
    riser_depths: 1.5
    hub_clearance_m: null
  mooring: {model: catenary, leg_count: 3, load_kn: 2000.0, design_hs_m: 11.9, load_exponent: 2.0, least_load_share: 0.2,
    least_offset_hs: 1.0, max_radius_m: 300.0, extreme_hs_m: null, bearing_deg: null, chain_safety: 2.0, anchor_safety: 1.8,
    chain_usd_per_kg: 2.585, anchor_usd_per_kg: 5.705, connector_share: 0.1, installation_eur: 0.0}
  layers:
    anchors: {path: null, attribute: null, classes: null, crs: null, elsewhere: 1.0}
    burial: {path: null, attribute: null, classes: null, crs: null, elsewhere: 0.0}
  cost: {model: sam, eur_per_usd: 0.92, fixed_charge_rate: 0.108, discount_rate: null, lifetime_years: 20, price_eur_per_mwh: 250.0,
    device_eur: null, structure_usd: 3135478.0, structure_usd_per_mw: 8174919.0, pto_usd: 0.0, pto_usd_per_mw: 2481879.0,
    pto_exponent: 0.91, mooring_usd: 35386.0, mooring_usd_per_mw: 2189982.0, contingency_share: 0.08, insurance_share: 0.01,
    reserve_share: 0.03, port: null, port_eur_per_km_year: 200.0}
  optimum: {tolerance: 0.0001, time_limit_s: 30.0}
  executions: 4
  ga:
    algorithm: annealing
    mutation_rates: [0.1]
    selection_rates: [0.8]
    mutation_unit: gene
    population: 100
    generations: 1000
  analysis: {match_devices: true, pairwise_q: false}
  doubts: {ask: null, year_coverage: 0.65, wave_height_range: 0.08, device_cost_range: 0.3, mooring_cost_range: 0.4, cable_cost_range: 0.3,
    other_cost_range: 0.3, operation_cost_range: 0.4, discount_rate_range: 0.02, device_counts: null}
  layout: null
site:
  constraints: {lease: null, exclusions: null, device_exclusions: null, cable_exclusions: null, lease_layer: null, exclusions_layer: null,
    device_exclusions_layer: null, cable_exclusions_layer: null, crs: null, min_depth_m: 10, max_depth_m: null, clearance_m: 1,
    max_extreme_hs_m: null, avoid_breaking: false, spacing_diameters: 3, edge_nodes: 3}
  runner: {kind: ray, workers: null, address: null, chunk_size: 25, wait_s: 120, dashboard: true, keep_dashboard: false}
  waves:
    period: null
    heights: null
    height_unit: null
    period_unit: null
    path: null
    convention: null
    direction_unit: null
    direction_deg: null
    day_first: null
    point: null
    station: null
    good_flags: null
    height_column: null
    period_column: null
    direction_column: null
    time_column: null
    weight_column: null
    station_column: null
    catalogue: null
    states: 300
    breaking: null
    height_bin_m: 0.25
    period_bin_s: 0.5
    threshold_percent: 0.05
    flux: null
    gamma: 3.3
    spread_deg: 20
    friction_m2_per_s3: 0.038
    sides: [N, E, S, W]
    boundary: varying
    extreme_hs_m: null
  bathymetry: {path: '???', variable: null, positive: null, unit: null, crs: null, nodata: land, datum_offset_m: 0.0}
  swan: {folder: null, mode: read, executable: null, layout: null, quantities: null, transport_unit: null}
  crs: null
  area: null
  spacing_m: 40
  landing: ???
  title: null
  synthetic: false
  output: ???
  overwrite: false
report:
  tracking: {kind: none, uri: null, experiment: wecfarm, run_per_execution: false, timeout_s: 15}
  results: ???
ui:
  tracking: {kind: mlflow, uri: null, experiment: wecfarm, run_per_execution: false, timeout_s: 15}
  port: 5000
  browser: true
