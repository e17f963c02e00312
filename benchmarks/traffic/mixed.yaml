# A processor that misses now and then, a video engine that streams, and a DMA engine that follows a script.
seed: 1
masters:
  - name: cpu
    transactions: 20000
    gap: { mean: 40, zero: 0.2 }
    beats: { 4: 0.7, 8: 0.3 }
    op: { read: 0.75, write: 0.25 }
  - name: video
    transactions: 20000
    gap: 24
    beats: 16
  - name: dma
    script:
      - { gap: 2, beats: 8, lock: hold, wait: 1 }
      - { gap: 0, bytes: 17, address: 3, op: write }
