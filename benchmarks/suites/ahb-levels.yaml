# The AHB's levels against the cycle level, as overlap rises. Two masters; the sizes and gaps are our choice.
version: 1
reference: ahb:level=cycle
buses: [ahb, "ahb:level=atlm", "ahb:level=atlm,variant=b", "ahb:level=tlm", "ahb:level=tlm,variant=b"]
durations: true
repeats: 3
bounds:
  - { bus: ahb, finishError: 0, durationError: 0 }
workloads:
  - name: locked, gaps of 400
    bounds: &locked
      - { bus: ahb, finishError: 0, durationError: 0 }
      - { bus: "ahb:level=atlm", finishError: 0, durationError: 0 }
    traffic:
      masters:
        - &release400 {
            transactions: 50000,
            gap: { mean: 400 },
            lock: release,
            beats: { 1: 0.2, 4: 0.2, 13: 0.2, 16: 0.2, 40: 0.2 },
          }
        - *release400
  - name: locked, gaps of 60
    bounds: *locked
    traffic:
      masters:
        - &release60 {
            transactions: 50000,
            gap: { mean: 60 },
            lock: release,
            beats: { 1: 0.2, 4: 0.2, 13: 0.2, 16: 0.2, 40: 0.2 },
          }
        - *release60
  - name: locked, gaps of 15
    bounds: *locked
    traffic:
      masters:
        - &release15 {
            transactions: 50000,
            gap: { mean: 15 },
            lock: release,
            beats: { 1: 0.2, 4: 0.2, 13: 0.2, 16: 0.2, 40: 0.2 },
          }
        - *release15
  - name: unlocked, gaps of 400
    traffic:
      masters:
        - &none400 {
            transactions: 50000,
            gap: { mean: 400 },
            lock: none,
            beats: { 1: 0.2, 4: 0.2, 13: 0.2, 16: 0.2, 40: 0.2 },
          }
        - *none400
  - name: unlocked, gaps of 60
    traffic:
      masters:
        - &none60 {
            transactions: 50000,
            gap: { mean: 60 },
            lock: none,
            beats: { 1: 0.2, 4: 0.2, 13: 0.2, 16: 0.2, 40: 0.2 },
          }
        - *none60
  - name: unlocked, gaps of 15
    traffic:
      masters:
        - &none15 {
            transactions: 50000,
            gap: { mean: 15 },
            lock: none,
            beats: { 1: 0.2, 4: 0.2, 13: 0.2, 16: 0.2, 40: 0.2 },
          }
        - *none15
