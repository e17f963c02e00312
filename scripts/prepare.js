// npm runs this before it packs, links or installs from git. It knows nothing of the workspace, so pnpm installs that.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';

// Under pnpm itself this would never end, and the build is a step of its own there.
if (!process.env.npm_config_user_agent?.startsWith('pnpm/')) {
  const { packageManager } = JSON.parse(fs.readFileSync('package.json', 'utf8'));
  const env = { ...process.env, CI: 'true', npm_config_global: 'false', npm_config_dry_run: 'false' };
  // npm pack prints the name of its archive, and nothing else should come between.
  const options = { env, stdio: ['ignore', process.stderr, process.stderr] };
  execFileSync('npx', ['--yes', packageManager, 'install', '--frozen-lockfile', '--ignore-scripts'], options);
  execFileSync(process.execPath, ['scripts/build.js'], options);
}
