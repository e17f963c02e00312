description: Four processors at 400 MHz on a 100 MHz bus, with a memory for each pair.
clock: 400MHz
bus: { model: shared, clock: 100MHz }
memories:
  - { name: left, wait: 4 }
  - { name: right, wait: 4 }
pes:
  - { name: cpu0, memory: left }
  - { name: cpu1, memory: right }
  - { name: cpu2, memory: right }
  - { name: cpu3, memory: left }
