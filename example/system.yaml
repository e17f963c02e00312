# Four processors with local memories, which pass messages over one bus.
version: 1
clock: 100MHz
bus: { model: ahb, width: 32 bits }
pe: { localMemory: true, contextSwitch: 50 }
pes:
  - { name: input, threads: [main, rgb, downsample, blocks] }
  - { name: transform, threads: [dct] }
  - { name: quantiser, threads: [quantise] }
  - { name: coder, threads: [runs, huffman] }
channels: { buffers: 2 }
