#!/bin/sh
# Installs the last commit outside the checkout, from an npm archive and from a git URL, and uses it as a stranger would.
# Usage: scripts/check-install.sh [pack] [git]. It needs the cross compiler, which scripts/test.sh installs.
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export XDG_CACHE_HOME="$scratch/cache"

for way in ${*:-pack git}; do
  source="git+file://$root"
  if [ "$way" = pack ]; then
    git clone -q "$root" "$scratch/clone"
    source="$scratch/clone/$(cd "$scratch/clone" && npm pack --silent 2>/dev/null | tail -n 1)"
  fi
  mkdir "$scratch/$way project"
  cd "$scratch/$way project"
  echo '{ "type": "module" }' >package.json
  npm install --no-audit --no-fund --loglevel=error "$source"
  rm -rf "$scratch/clone"
  PATH="$PWD/node_modules/.bin:$PATH"

  tracebus init >/dev/null
  tracebus record jpeg.c --cflags=-DTHREADS -o again.tbt >/dev/null
  tracebus run again.tbt --system system.yaml --html report.html | grep -q 'limits the run'
  grep -q 'id="data"' report.html
  tracebus explore space.yaml --jobs 2 | grep -q 'The front is exact'
  tracebus check --bus ahb >/dev/null
  tracebus --help | grep -q explore
  bash -c 'eval "$(tracebus completion)"; COMP_WORDS=(tracebus exp) COMP_CWORD=1; _tracebus; [ "$COMPREPLY" = explore ]'

  cat >use.ts <<'END'
import { explore, loadWorkload, simulate } from 'tracebus';
const { cycles } = simulate({ workloads: [loadWorkload('jpeg.tbt')], bus: 'ahb' });
const { best } = await explore('space.yaml', { strategy: 'milp' });
// @ts-expect-error: it is a number, so the types did not fall back to any.
cycles.toUpperCase?.();
if (!(cycles > 0 && best !== undefined && best.cycles > 0)) throw new Error('no result');
END
  "$root/node_modules/.bin/tsc" --strict --module nodenext --target es2022 use.ts
  node use.js
  echo "installed from $way: all is well"
done
