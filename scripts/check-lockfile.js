// A download address in the lockfile would tie every installation to one registry.
import fs from 'node:fs';

const lines = fs.readFileSync(new URL('../pnpm-lock.yaml', import.meta.url), 'utf8').split('\n');
for (const [index, line] of lines.entries()) {
  if (!/\btarball:|\w:\/\//.test(line) || /^\s*deprecated:/.test(line)) continue;
  console.error(`pnpm-lock.yaml:${index + 1}: holds a download address`);
  process.exitCode = 1;
}
