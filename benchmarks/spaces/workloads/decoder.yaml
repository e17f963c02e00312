# A video decoder's stages. The figures are made up.
tasks:
  - { name: parse, cycles: 120, pe: parse }
  - { name: predict, cycles: 150, pe: predict }
  - { name: residual, cycles: 110, pe: residual }
  - { name: filter, cycles: 140, pe: filter }
  - { name: scale, cycles: 100, pe: scale }
  - { name: display, cycles: 60, pe: display }
edges:
  - { from: parse, to: predict, bytes: 160 }
  - { from: parse, to: residual, bytes: 480 }
  - { from: predict, to: filter, bytes: 640 }
  - { from: residual, to: filter, bytes: 400 }
  - { from: filter, to: scale, bytes: 200 }
  - { from: scale, to: display, bytes: 900 }
