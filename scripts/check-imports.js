// Checks that imports between packages run one way and through entry points, and that the simulator stays free of Node.
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

const BELOW_SYSTEM = ['kernel', 'trace', 'buses', 'workloads'];
const MAY_IMPORT = {
  kernel: [],
  trace: [],
  buses: ['kernel'],
  workloads: ['kernel', 'trace'],
  recorder: ['trace'],
  system: ['kernel', 'buses', 'workloads'],
  bench: [...BELOW_SYSTEM, 'system'],
  explore: [...BELOW_SYSTEM, 'system'],
  pool: ['kernel'],
  report: ['kernel'],
  cli: [...BELOW_SYSTEM, 'recorder', 'system', 'bench', 'explore', 'pool', 'report'],
};
const MAY_USE_NODE = ['cli', 'recorder', 'pool'];

function importProblem(name, file, specifier) {
  if (specifier.startsWith('node:')) return MAY_USE_NODE.includes(name) ? undefined : 'must run in a browser too';
  if (specifier.startsWith('.')) {
    const target = path.join(path.dirname(file), specifier);
    return target.startsWith(path.join('packages', name)) || target === 'package.json'
      ? undefined
      : 'reaches outside its package';
  }
  if (!specifier.startsWith('@tracebus/')) return undefined;
  return MAY_IMPORT[name]?.includes(specifier.slice('@tracebus/'.length))
    ? undefined
    : 'runs against the direction of the packages';
}

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
for (const file of fs.readdirSync('packages').flatMap((name) => sources(path.join('packages', name, 'src')))) {
  const name = file.split(path.sep)[1];
  const text = fs.readFileSync(file, 'utf8');
  const problems = [...text.matchAll(/^(?:import|export|}).*? from '([^']+)'|\bimport\('([^']+)'\)/gm)].flatMap(
    ([, named, dynamic]) => {
      const problem = importProblem(name, file, named ?? dynamic);
      return problem === undefined ? [] : `importing ${named ?? dynamic}: ${problem}`;
    },
  );
  if (!MAY_USE_NODE.includes(name) && /\b(process|Buffer)\.\w/.test(text)) problems.push("uses one of Node's globals");
  for (const problem of problems) console.error(`${file}: ${problem}`);
  if (problems.length > 0) process.exitCode = 1;
}

function sources(directory) {
  const names = fs.readdirSync(directory, { recursive: true });
  return names.filter((name) => name.endsWith('.ts')).map((name) => path.join(directory, name));
}
