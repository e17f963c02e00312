# All at once for the JPEG encoder: mapping, clocks, hardware, buffers, the bus and its priorities.
workloads: [../../traces/jpeg-threads.tbt]
objectives: [cycles, area]
strategy: evolutionary
pe: { localMemory: true, contextSwitch: 50 }
pes:
  partition: [main, rgb, downsample, blocks, dct, quantise, runs, huffman]
  as: threads
  each: { clock: { oneOf: [50MHz, 100MHz, 200MHz] } }
hardware:
  - oneOf: [null, { thread: dct, latency: 128 }]
  - oneOf: [null, { thread: rgb, latency: 256 }]
  - oneOf: [null, { thread: quantise, latency: 64 }]
channels: { buffers: { oneOf: [1, 2, 4] } }
bus:
  model: { oneOf: [shared, crossbar, ahb, axi] }
  arbiter: { oneOf: [fixed, round-robin] }
  width: { oneOf: [1, 2, 4, 8] }
  clock: { oneOf: [25MHz, 50MHz, 100MHz] }
