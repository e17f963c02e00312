import fs from 'node:fs';
import path from 'node:path';
import zlib from 'node:zlib';
import { command, detail, millions, ROOT, race, TRACEBUS, timed, verdict, writeScratch } from './harness.ts';
import { recorded } from './programs.ts';
import { eightMasters } from './traffic.ts';

export function startUp(): void {
  const files = [writeScratch('small.json', JSON.stringify(eightMasters(800))), path.join(ROOT, 'traces/jpeg.tbt')];
  const runs = files.map((file) => () => command([...TRACEBUS, 'run', file]));
  const [node, traffic, trace] = race([() => command([process.execPath, '-e', '0']), runs[0], runs[1]], 15);
  verdict('run on small traffic: time over node -e 0', traffic.seconds / node.seconds, { atMost: 4 });
  verdict('run on a small trace: time over node -e 0', trace.seconds / node.seconds, { atMost: 4 });
  detail(
    [node, traffic, trace]
      .map(({ seconds }, index) => `${['node', 'traffic', 'trace'][index]} ${Math.round(1000 * seconds)} ms`)
      .join(', '),
  );
}

/** Not getrusage, whose peak a child inherits from its parent. */
const PROBE = `process.on('exit', () => {
  console.error(/VmHWM:\\s*(\\d+)/.exec(require('fs').readFileSync('/proc/self/status', 'utf8'))[1]);
});`;

/** The peak resident memory of a tracebus command. */
export function peakMegabytes(args: readonly string[]): number {
  const probe = writeScratch('peak.cjs', PROBE);
  return (
    Number(
      command([TRACEBUS[0], '--require', probe, TRACEBUS[1], ...args])
        .stderr.trim()
        .split('\n')
        .at(-1),
    ) / 1024
  );
}

export function memory(): void {
  const [short, long] = ['1000', '10000'].map((patterns) =>
    peakMegabytes(['run', recorded({ name: `search-${patterns}`, source: 'search.c', args: ['65536', patterns] })]),
  );
  verdict('run on a trace ten times longer: growth of peak memory', long / short, { atMost: 1.25 });
  verdict('run on that trace: peak memory in MB', long, { atMost: 300 });
}

export function memoryTrace(): void {
  const lines = Array.from(
    { length: 1 << 16 },
    (_, line) => ` ${'LLS'[line % 3]} ${(0x7ff0_0000_00 + line * 24).toString(16)},8\n`,
  );
  const block = Buffer.from(lines.join(''));
  const blocks = Math.ceil(1e9 / block.length);
  for (const [name, bytes] of [
    ['long.lackey', block],
    ['long.lackey.gz', zlib.gzipSync(block)],
  ] as const) {
    const file = writeScratch(name, '');
    for (let count = 0; count < blocks; count++) fs.appendFileSync(file, bytes);
    const { megabytes, seconds } = timed(() => ({
      megabytes: peakMegabytes(['run', file, '--cache', 'size=32KiB,ways=4,line=64']),
    }));
    fs.rmSync(file);
    verdict(`run on 1 GB of ${name}: peak memory in MB`, megabytes, { atMost: 300 });
    detail(`${millions(blocks * lines.length, seconds)} million lines a second`);
  }
}
