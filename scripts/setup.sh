# Sourced by the other scripts: installs the npm dependencies and builds, with nothing but Node 20 on the machine.
cd "$(dirname "$0")/.."

pnpm() {
  npx --yes "$(node -p "require('./package.json').packageManager")" "$@"
}

CI=true pnpm install --frozen-lockfile --reporter=silent || CI=true pnpm install --frozen-lockfile
node scripts/build.js
