# Wang, Gim, Park and Park: which steps go to accelerators, in what order the rest run, and which memories merge.
workloads: [workloads/five-steps.yaml]
objectives: [cycles, area]
strategy: branch-and-bound
bus: axi
pes:
  - { name: p1 }
  - { name: p2 }
  # Assumed: an accelerator is eight times as fast.
  - { name: a1, clock: 800MHz, area: 0.7 }
  - { name: a3, clock: 800MHz, area: 0.7 }
mapping:
  s1: { oneOf: [p1, a1] }
  s2: { oneOf: [p1, p2] }
  s3: { oneOf: [p2, a3] }
  s4: { oneOf: [p1, p2] }
  s5: p1
order: { orderOf: [s1, s2, s4, s5] }
memories: { partition: [input, work, output], as: holds, each: { wait: 2 } }
