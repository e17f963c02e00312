version: 1
base: tct
hardware:
  # Assumed: 16 lines of 8 samples, at a sample a cycle.
  - { thread: dct, latency: 128 }
