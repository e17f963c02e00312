packages:
  - packages/*
  - benchmarks
ignoredBuiltDependencies:
  - esbuild
  - protobufjs
