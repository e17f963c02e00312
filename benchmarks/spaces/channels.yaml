# Ueda and others: a bus for each of eight channels, each bus's clock and width, and each channel's buffers.
# Four depths stand for their one or two buffers at each end, which gives their 208,951,050,240 leaves.
workloads: [../../traces/jpeg-threads.tbt]
objectives: [cycles, area, buses]
pareto: false
strategy: branch-and-bound
budget: 15s
clock: 2MHz
pe: { localMemory: true }
buses:
  partition:
    [main>rgb, rgb>downsample, rgb>blocks, downsample>blocks, blocks>dct, dct>quantise, quantise>runs, runs>huffman]
  as: carries
  each: { clock: { oneOf: [1MHz, 2MHz] }, width: { oneOf: [16 bits, 32 bits] } }
channels:
  depths:
    main>rgb: { oneOf: [1, 2, 3, 4] }
    rgb>downsample: { oneOf: [1, 2, 3, 4] }
    rgb>blocks: { oneOf: [1, 2, 3, 4] }
    downsample>blocks: { oneOf: [1, 2, 3, 4] }
    blocks>dct: { oneOf: [1, 2, 3, 4] }
    dct>quantise: { oneOf: [1, 2, 3, 4] }
    quantise>runs: { oneOf: [1, 2, 3, 4] }
    runs>huffman: { oneOf: [1, 2, 3, 4] }
