import fs from 'node:fs';
import path from 'node:path';
import { BUILD, command, detail, race, TRACEBUS, verdict, writeScratch } from './harness.ts';
import { eightMasters } from './traffic.ts';

export function report(): void {
  const run = [...TRACEBUS, 'run', writeScratch('long.json', JSON.stringify(eightMasters(1e8)))];
  const html = path.join(BUILD, 'long.html');
  const [bare, brief, reported] = race(
    [() => command([...run, '--no-diagnose']), () => command(run), () => command([...run, '--html', html])],
    2,
  );
  verdict('--html on 100 million transactions: growth of time', reported.seconds / bare.seconds, { atMost: 2 });
  verdict('--html on 100 million transactions: size in MB', fs.statSync(html).size / 1e6, { atMost: 5 });
  detail(
    `seconds: ${bare.seconds.toFixed(2)} bare, ${brief.seconds.toFixed(2)} with the brief diagnosis, ${reported.seconds.toFixed(2)} with the report`,
  );
}
