# Lien, Chen and Shih: start with a bus for each processor, and merge buses while the deadline holds.
workloads: [workloads/decoder.yaml]
iterations: 8
objectives: [buses, cycles]
pareto: false
constraints: { cycles: 5200 }
strategy: local
estimator: list-schedule
budget: 40
buses: { partition: [parse, predict, residual, filter, scale, display], as: attaches }
bridges: [{ from: "*", to: "*", writeBufferBytes: 4096 }]
