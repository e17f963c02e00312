# Kim, Im and Ha: move processors and shared memories between bridged buses, estimate every move, simulate the best tenth.
workloads: [workloads/shared-memories.yaml]
objectives: [cycles, buses]
strategy: local
estimator: queuing
budget: 60
buses: { partition: [capture, encode, audio, network, frames, stream], as: attaches, groups: [1, 3] }
bridges: [{ from: "*", to: "*", writeBufferBytes: 64 }]
priorities: { orderOf: [capture, encode, audio, network] }
