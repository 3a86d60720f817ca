# Simulated annealing, for wide spacings, wakes and routed cables.
algorithm: annealing
mutation_rates: [0.1]
selection_rates: [0.8]
