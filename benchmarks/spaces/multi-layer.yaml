# Yoshida and others: the fewest wires, and then buses, on which four CPUs' ports meet their deadlines.
# These are the 29,376 configurations of their table 4.
workloads: [workloads/four-cpus.yaml]
objectives: [wires, buses]
pareto: false
strategy: cheapest-first
constraints: { deadlines: { jpeg: 12000, sha: 6000, qsort: 8000, fft: 8000 } }
priorities: { orderOf: [jpeg, sha, qsort, fft] }
buses:
  oneOf:
    - partition: &ports [jpeg.read, jpeg.write, sha.read, sha.write, qsort.read, qsort.write, fft.read, fft.write]
      as: carries
      groups: 1
      each: { model: padded, width: { oneOf: [8 bits, 16 bits, 32 bits] } }
    - { partition: *ports, as: carries, groups: 2, each: { model: padded, width: 8 bits } }
    - { partition: *ports, as: carries, groups: 2, each: { model: padded, width: 16 bits } }
    - { partition: *ports, as: carries, groups: 3, each: { model: padded, width: 8 bits } }
    - - { model: padded, width: 8 bits, carries: [jpeg] }
      - { model: padded, width: 8 bits, carries: [sha] }
      - { model: padded, width: 8 bits, carries: [qsort] }
      - { model: padded, width: 8 bits, carries: [fft] }
