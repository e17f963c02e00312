# Five steps of a pipeline, independent within one frame. The figures are made up.
masters:
  - { name: s1, transactions: 60, gap: 200, bytes: 256, target: input }
  - { name: s2, transactions: 150, gap: 14, bytes: 4, target: { input: 0.5, work: 0.5 } }
  - { name: s3, transactions: 40, gap: 220, bytes: 256, target: work }
  - { name: s4, transactions: 120, gap: 12, bytes: 4, target: { work: 0.5, output: 0.5 } }
  - { name: s5, transactions: 100, gap: 10, bytes: 4, target: output }
