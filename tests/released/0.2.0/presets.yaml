# Every preset, with the keys that it changed or added in what its study printed with --cfg.
sweep study=cable_and_mooring cables=clusters:
  runner.chunk_size: 1
  cables.layout: clusters
  executions: 4
  ga.algorithm: memetic
  ga.mutation_rates: [0.1]
  ga.selection_rates: [0.8]
  ga.population: 20
  ga.generations: 500
sweep study=project cables=star: {cables.layout: star}
sweep study=cable_and_mooring cables=tree: {cables.layout: tree}
sweep study=cable_and_mooring constraints=study: {}
sweep study=tethered_front cost=anchors: {}
sweep study=cable_and_mooring cost=electrical: {cost.model: electrical, cost.buoy_eur: 8400.0, cost.casing_eur: 5300.0, cost.translator_eur: 21120.0,
  cost.concrete_m3: 17.0, cost.concrete_eur_per_m3: 125.0, cost.copper_m: 2700.0, cost.copper_eur_per_m: 3.0, cost.labour_eur: 25000.0,
  cost.extra_material_eur: 10000.0, cost.communication_cable_eur_per_m: 2.0, cost.substation_eur_per_kw: 168.0, cost.shore_distance_m: 16000.0,
  cost.device_vessel_eur_per_day: 10000.0, cost.substation_vessel_eur_per_day: 10000.0, cost.cable_vessel_eur_per_day: 5000.0,
  cost.divers_eur_per_day: 8000.0, cost.devices_per_day: 4.0, cost.substations_per_day: 1.0, cost.cable_m_per_day: 10000.0,
  cost.dives_per_day: 5.0, cost.buoy_failures_per_year: 0.139, cost.generator_failures_per_year: 0.757, cost.buoy_repair_eur: 2000.0,
  cost.generator_repair_eur: 5000.0}
sweep study=control_codesign cost=karratu: {}
sweep study=cable_and_mooring cost=sam: {cost.model: sam, cost.fixed_charge_rate: 0.108, cost.discount_rate: null, cost.device_eur: null,
  cost.structure_usd: 7092078.0, cost.structure_usd_per_mw: 7708042.0, cost.pto_usd: 5331628.0, cost.pto_usd_per_mw: 1550104.0,
  cost.pto_exponent: 1.0, cost.mooring_usd: 0.0, cost.mooring_usd_per_mw: 1619167.0, cost.contingency_share: 0.08, cost.insurance_share: 0.01,
  cost.reserve_share: 0.03, cost.port: null, cost.port_eur_per_km_year: 200.0}
sweep study=project cost=study: {cost.discount_rate: 0.08, cost.park_eur_per_year: 5000.0, cost.export_cable_eur_per_m: 72.5,
  cost.array_cable_eur_per_m: 46.0, cost.model: study, cost.device_eur: 80045.0, cost.installation_eur: 4100.0, cost.decommissioning_eur: 4100.0,
  cost.electrical_eur_per_kw: 168.0, cost.park_eur: 20000.0, cost.mooring_eur_per_m: 400.0, cost.mooring_lines: 4, cost.buoy_repair_eur_per_year: 723.0,
  cost.generator_repair_eur_per_year: 10000.0}
sweep study=project device=point_absorber: {device.diameter_m: 6.0, device.rated_kw: null, device.height_m: null, device.draft_m: null,
  device.design_hs_m: null, constraints.min_depth_m: 10.0, constraints.max_depth_m: null, constraints.spacing_diameters: 3.0,
  energy.path: null, energy.availability: 1.0, energy.pto_efficiency: 1.0, mooring.max_radius_m: null, cost.structure_usd: 7092078.0,
  cost.structure_usd_per_mw: 7708042.0, cost.pto_usd: 5331628.0, cost.pto_usd_per_mw: 1550104.0, cost.pto_exponent: 1.0, cost.mooring_usd: 0.0,
  cost.mooring_usd_per_mw: 1619167.0}
sweep study=cable_and_mooring device=rm3: {device.diameter_m: 20.0, device.rated_kw: 286.0, device.height_m: 3.0, device.draft_m: 35.0,
  device.design_hs_m: 11.9, constraints.min_depth_m: 40.0, constraints.max_depth_m: 100.0, constraints.spacing_diameters: 30.0,
  energy.path: 'builtin:rm3', energy.model: power_matrix, energy.availability: 0.95, energy.pto_efficiency: 0.8, mooring.max_radius_m: 300.0,
  cost.model: sam, cost.fixed_charge_rate: 0.108, cost.discount_rate: null, cost.device_eur: null, cost.structure_usd: 3135478.0,
  cost.structure_usd_per_mw: 8174919.0, cost.pto_usd: 0.0, cost.pto_usd_per_mw: 2481879.0, cost.pto_exponent: 0.91, cost.mooring_usd: 35386.0,
  cost.mooring_usd_per_mw: 2189982.0, cost.contingency_share: 0.08, cost.insurance_share: 0.01, cost.reserve_share: 0.03,
  cost.port: null, cost.port_eur_per_km_year: 200.0}
sweep study=cable_and_mooring device=rm5: {device.diameter_m: 25.0, device.rated_kw: 360.0, device.height_m: 16.0, device.draft_m: 45.0,
  device.design_hs_m: 11.9, constraints.min_depth_m: 50.0, constraints.max_depth_m: 100.0, constraints.spacing_diameters: 24.0,
  energy.path: 'builtin:rm5', energy.device: RM5, energy.model: power_matrix, energy.availability: 0.95, energy.pto_efficiency: 0.8,
  mooring.leg_count: 4, mooring.load_kn: 2500.0, mooring.max_radius_m: 300.0, cost.model: sam, cost.fixed_charge_rate: 0.108,
  cost.discount_rate: null, cost.device_eur: null, cost.structure_usd: 3953752.0, cost.structure_usd_per_mw: 8167155.0, cost.pto_usd: 0.0,
  cost.pto_usd_per_mw: 1909207.0, cost.pto_exponent: 0.91, cost.mooring_usd: 1250918.0, cost.mooring_usd_per_mw: 2574104.0,
  cost.contingency_share: 0.08, cost.insurance_share: 0.01, cost.reserve_share: 0.03, cost.port: null, cost.port_eur_per_km_year: 200.0}
sweep study=cable_and_mooring device=rm6: {device.diameter_m: 27.0, device.rated_kw: 350.5, device.height_m: 17.5, device.design_hs_m: 11.9,
  constraints.min_depth_m: 40.0, constraints.max_depth_m: 100.0, constraints.spacing_diameters: 22.2222222, energy.path: 'builtin:rm6',
  energy.device: RM6, energy.model: power_matrix, energy.availability: 0.95, energy.pto_efficiency: 0.5, mooring.load_kn: 2700.0,
  mooring.max_radius_m: 300.0, cost.model: sam, cost.fixed_charge_rate: 0.108, cost.discount_rate: null, cost.device_eur: null,
  cost.structure_usd: 7967714.0, cost.structure_usd_per_mw: 15885057.0, cost.pto_usd: 0.0, cost.pto_usd_per_mw: 4527629.0,
  cost.pto_exponent: 0.78, cost.mooring_usd: 570523.0, cost.mooring_usd_per_mw: 2421878.0, cost.contingency_share: 0.08, cost.insurance_share: 0.01,
  cost.reserve_share: 0.03, cost.port: null, cost.port_eur_per_km_year: 200.0}
sweep study=cable_and_mooring device=small_cylinder: {device.diameter_m: 2.0, device.rated_kw: null, device.height_m: 1.0}
sweep study=cable_and_mooring device=spar: {device.diameter_m: 5.0, device.rated_kw: null, device.height_m: 10.0}
sweep study=cable_and_mooring device=submerged_disc:
  device.diameter_m: 25.0
  device.rated_kw: null
  device.top_z_m: -3.0
  device.height_m: 5.0
  device.motions: [Surge, Sway, Heave, Roll, Pitch]
  device.mass_share: 0.8
sweep study=project energy=available_power: {energy.path: null, energy.model: available_power, energy.pto_efficiency: 1.0}
sweep study=cable_and_mooring energy=interacting:
  runner.chunk_size: 1
  energy.model: interacting
  executions: 4
  ga.algorithm: memetic
  ga.mutation_rates: [0.1]
  ga.selection_rates: [0.8]
  ga.population: 20
  ga.generations: 200
sweep study=cable_and_mooring energy=power_matrix: {device.rated_kw: null, energy.model: power_matrix}
sweep study=cable_and_mooring ga=annealing:
  ga.algorithm: annealing
  ga.mutation_rates: [0.1]
  ga.selection_rates: [0.8]
sweep study=project ga=binary:
  ga.algorithm: binary
  ga.mutation_rates: [0.01, 0.025, 0.05, 0.1]
  ga.selection_rates: [0.6, 0.7, 0.8, 0.9]
sweep study=site_front ga=evolution: {ga.generations: 50}
sweep study=electrical_clusters ga=grid: {}
sweep study=tethered_front ga=long_evolution: {ga.generations: 600}
sweep study=cable_and_mooring ga=memetic:
  ga.algorithm: memetic
  ga.mutation_rates: [0.1]
  ga.selection_rates: [0.8]
sweep study=continuous_spacing ga=real: {}
sweep study=cable_and_mooring hydro=tuned: {}
sweep study=project mooring=by_depth: {mooring.model: by_depth}
sweep study=cable_and_mooring mooring=catenary: {mooring.model: catenary}
sweep study=cable_and_mooring runner=ray: {}
sweep study=cable_and_mooring runner=serial: {runner.kind: serial}
sweep study=project scenario=all: {scenarios.baseline.cable: false, scenarios.baseline.mooring: false, scenarios.cable.cable: true,
  scenarios.cable.mooring: false, scenarios.cable_depth.cable: true, scenarios.cable_depth.mooring: true}
sweep study=project scenario=baseline: {scenarios.baseline.cable: false, scenarios.baseline.mooring: false}
sweep study=project scenario=cable: {scenarios.cable.cable: true, scenarios.cable.mooring: false}
sweep study=project scenario=cable_depth: {scenarios.cable_depth.cable: true, scenarios.cable_depth.mooring: true}
sweep study=cable_and_mooring scenario=project: {scenarios.project.cable: true, scenarios.project.mooring: true}
sweep study=continuous_spacing sea=bimep:
  sea.title: Synthetic stand-in for BiMEP
  sea.depth_m: 85.0
  sea.hs_m: [1.8, 0.9]
  sea.tp_s: [10.0, 2.2]
sweep study=control_codesign sea=single_state:
  sea.title: Synthetic single sea state
  sea.depth_m: 8.0
  sea.hs_m: [2.0, 0.0]
  sea.tp_s: [5.0, 0.0]
sweep study=continuous_spacing sea=torbay:
  sea.title: Synthetic stand-in for Torbay
  sea.depth_m: 34.0
  sea.hs_m: [2.4, 0.7]
  sea.tp_s: [13.0, 2.0]
  sea.direction_sd_deg: 6.0
sweep study=continuous_spacing sea=wave_hub:
  sea.title: Synthetic stand-in for Wave Hub
  sea.depth_m: 50.0
  sea.hs_m: [1.9, 1.1]
  sea.tp_s: [8.5, 2.0]
sweep study=cable_and_mooring site=synthetic: {}
sweep study=cable_and_mooring tracking=mlflow: {}
sweep study=cable_and_mooring tracking=none: {tracking.kind: none}
sweep study=cable_and_mooring waves=bretschneider: {waves.gamma: 1.0, waves.spread_deg: 0.0}
sweep study=continuous_spacing waves=jonswap: {waves.gamma: 3.3, waves.spread_deg: 20.0}
