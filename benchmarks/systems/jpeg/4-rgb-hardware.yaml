version: 1
base: tct
hardware:
  # Assumed: 256 pixels, at a pixel a cycle.
  - { thread: rgb, latency: 256 }
