version: 1
base: tct
pes: 1
