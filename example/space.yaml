# Which bus, how wide and how fast, and is the DCT worth hardware?
version: 1
workloads: [jpeg.tbt, traffic.yaml]
objectives: [cycles, area]
pe: { localMemory: true }
channels: { buffers: 2 }
bus:
  model: { oneOf: [shared, ahb, axi] }
  width: { oneOf: [16 bits, 32 bits, 64 bits] }
  clock: { oneOf: [25MHz, 100MHz] }
hardware:
  - oneOf: [null, { thread: dct, latency: 128 }]
