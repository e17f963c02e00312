# The build runs this, so that the command's code cache holds what a short run needs, remedies included.
masters:
  - { transactions: 2000, gap: { mean: 4, zero: 0.2 }, beats: { 400: 0.5, 8000: 0.5 }, op: { read: 0.5, write: 0.5 } }
  - script: [{ gap: 2, beats: 8 }, { bytes: 17, address: 3, op: write }]
