#!/bin/sh
# Installs, builds, and replays the recorded samples on several buses.
set -eu
. "$(dirname "$0")/setup.sh"

show() {
  printf '\n$ tracebus %s\n' "$*"
  node dist/tracebus.cjs "$@"
}

show compare traces/jpeg-threads.tbt --system benchmarks/systems/jpeg
show run traces/primes.tbt traces/search.tbt traces/permutations.tbt traces/jpeg.tbt
show compare traces/search.tbt traces/search.tbt traces/search.tbt traces/jpeg.tbt \
  --system benchmarks/systems/two-memories.yaml \
  --bus shared --bus shared:arbiter=round-robin --bus shared:width=8 --bus multi-bus --bus crossbar --bus ideal
