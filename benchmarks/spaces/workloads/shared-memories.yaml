# Four processors that write to two shared memories. The figures are made up.
masters:
  - { name: capture, transactions: 1500, gap: { mean: 8 }, bytes: 32, op: write, target: frames }
  - { name: encode, transactions: 2000, gap: { mean: 6 }, bytes: 16, op: write, target: { frames: 0.8, stream: 0.2 } }
  - { name: audio, transactions: 1500, gap: { mean: 10 }, bytes: 16, op: write, target: stream }
  - { name: network, transactions: 1200, gap: { mean: 9 }, bytes: 32, op: write, target: stream }
