// Bundles the command and the library into dist/. With --benchmarks, bundles those too.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const common = { bundle: true, platform: 'node', target: 'node20', loader: { '.proto': 'text' }, logLevel: 'warning' };
// Some dependencies are CommonJS and ask for Node's modules by require.
const esm = {
  ...common,
  format: 'esm',
  banner: {
    js: "import { createRequire as makeRequire } from 'node:module'; const require = makeRequire(import.meta.url);",
  },
};

/** Emits declarations, and points their imports of workspace packages at each other. */
function emitTypes() {
  const tsc = path.join(path.dirname(createRequire(import.meta.url).resolve('typescript/package.json')), 'bin/tsc');
  execFileSync(process.execPath, [tsc, '-p', 'scripts/tsconfig.types.json'], { stdio: 'inherit' });
  for (const name of fs.readdirSync('dist/types', { recursive: true }).filter((name) => name.endsWith('.d.ts'))) {
    const file = path.join('dist/types', name);
    const text = fs
      .readFileSync(file, 'utf8')
      .replace(
        /(['"])@tracebus\/(\w+)\1/g,
        (_, _quote, other) => `'./${path.relative(path.dirname(name), `${other}/src/index.js`)}'`,
      )
      .replace(/\.ts(['"])/g, '.js$1');
    fs.writeFileSync(file, text);
  }
}

fs.rmSync('dist', { recursive: true, force: true });
// CommonJS, because Node starts it sooner than a module.
await build({
  ...common,
  format: 'cjs',
  entryPoints: { tracebus: 'packages/cli/src/main.ts' },
  outdir: 'dist',
  outExtension: { '.js': '.cjs' },
  define: { 'import.meta.url': 'bundleUrl' },
  banner: {
    js: "#!/usr/bin/env node\n'use strict'; const bundleUrl = require('node:url').pathToFileURL(__filename).href;",
  },
});
fs.chmodSync('dist/tracebus.cjs', 0o755);
await build({ ...esm, entryPoints: ['packages/cli/src/index.ts'], outfile: 'dist/index.js' });
emitTypes();
if (process.argv.includes('--benchmarks')) {
  await build({ ...esm, entryPoints: ['benchmarks/speed/main.ts'], outfile: 'benchmarks/build/speed.js' });
}
