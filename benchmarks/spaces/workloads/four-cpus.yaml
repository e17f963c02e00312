# A thousandth of the bytes and compute cycles in tables 2 and 3 of Yoshida and others, as accesses of 4 bytes.
masters:
  - { name: jpeg, transactions: 494, bytes: 4, gap: { mean: 1.73, zero: 0.3 }, op: { read: 0.75, write: 0.25 } }
  - { name: sha, transactions: 513, bytes: 4, gap: { mean: 1.84, zero: 0.3 }, op: { read: 0.72, write: 0.28 } }
  - { name: qsort, transactions: 733, bytes: 4, gap: { mean: 1.44, zero: 0.3 }, op: { read: 0.57, write: 0.43 } }
  - { name: fft, transactions: 898, bytes: 4, gap: { mean: 1.11, zero: 0.3 }, op: { read: 0.61, write: 0.39 } }
