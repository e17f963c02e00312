# Pandey and Drechsler: buses of several widths and the buffers behind them, at the least weighted cost within a deadline.
# The slack that the deadline leaves is spent on sharing buses or on fewer buffers. The weights are assumed.
workloads: [workloads/decoder.yaml]
iterations: 8
objectives: [{ wires: 0.01, area: 1 }]
constraints: { cycles: 5000 }
strategy: milp
buses:
  partition: [parse>predict, parse>residual, predict>filter, residual>filter, filter>scale, scale>display]
  as: carries
  each: { width: { oneOf: [16 bits, 32 bits, 64 bits] } }
channels: { buffers: { oneOf: [1, 2] } }
