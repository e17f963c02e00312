# A display that reads a burst now and then.
version: 1
masters:
  - { name: display, transactions: 10000, gap: { mean: 80 }, bytes: 64 }
