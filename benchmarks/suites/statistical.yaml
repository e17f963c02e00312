# Holds statistical to its accuracy and speed. Times are the best of the repeats.
version: 1
repeats: 5
buses: [statistical]
bounds:
  - { bus: statistical, finishError: 0.02, stallError: 0.1, speedUp: 0.83 }
workloads:
  - name: long and heavy
    bounds: [{ bus: statistical, finishError: 0.02, stallError: 0.1, speedUp: 20 }]
    traffic:
      masters:
        [
          &heavy { transactions: 5e6, gap: { mean: 40, zero: 0.2 }, beats: { 4: 0.7, 8: 0.3 } },
          *heavy,
          *heavy,
          *heavy,
          *heavy,
          *heavy,
          *heavy,
          *heavy,
        ]
  - name: long and saturated
    bounds: [{ bus: statistical, finishError: 0.02, stallError: 0.1, speedUp: 20 }]
    traffic:
      masters:
        [
          &greedy { transactions: 5e6, gap: { mean: 8 }, beats: 4 },
          *greedy,
          *greedy,
          *greedy,
          *greedy,
          *greedy,
          *greedy,
          *greedy,
        ]
  - name: periodic
    traffic:
      masters:
        - { transactions: 2e6, gap: 17, beats: 3 }
        - { transactions: 2e6, gap: 22, beats: 4 }
        - { transactions: 1e6, gap: 37, beats: 8 }
  - name: long phases
    traffic:
      masters:
        - {
            repeat: 3,
            beats: 4,
            phases: [{ transactions: 4e5, gap: { mean: 6 } }, { transactions: 1e5, gap: { mean: 90 } }],
          }
        - {
            repeat: 2,
            beats: 8,
            phases: [{ transactions: 1e5, gap: { mean: 99 } }, { transactions: 5e5, gap: { mean: 9 } }],
          }
  - name: short phases
    traffic:
      masters:
        - {
            repeat: 3000,
            beats: 4,
            phases: [{ transactions: 400, gap: { mean: 6 } }, { transactions: 100, gap: { mean: 90 } }],
          }
        - {
            repeat: 2000,
            beats: 8,
            phases: [{ transactions: 100, gap: { mean: 99 } }, { transactions: 500, gap: { mean: 9 } }],
          }
  - name: recorded programs
    files: [../../traces/search.tbt, ../../traces/search.tbt, ../../traces/search.tbt, ../../traces/jpeg.tbt]
    repeats: 100
    bounds: [{ bus: statistical, finishError: 0.01, stallError: 0.1, speedUp: 0.83 }]
  - name: OPB
    reference: opb:profile=xilinx
    buses: ["statistical:of=opb,profile=xilinx"]
    bounds: [{ bus: "statistical:of=opb,profile=xilinx", finishError: 0.03, stallError: 0.1, speedUp: 0.83 }]
    traffic:
      masters: [&slow { transactions: 5e5, gap: { mean: 30 }, beats: { 1: 0.5, 4: 0.5 } }, *slow, *slow, *slow]
