import fs from 'node:fs';
import { command, detail, geometricMean, race, TRACEBUS, verdict } from './harness.ts';
import { compile, PROGRAMS, recordCommand, traceFile } from './programs.ts';
import { loadTrace } from './replay-once.ts';

/** Times whole commands: qemu-ppc running each program, `record` recording it and `run` replaying it. */
export function recording(): void {
  const rows = PROGRAMS.map((program) => {
    const [elf, file] = [compile(program), traceFile(program)];
    const [qemu, record, run] = race(
      [
        () => command(['qemu-ppc', elf, ...program.args]),
        () => command(recordCommand(program, elf)),
        () => command([...TRACEBUS, 'run', file]),
      ],
      2,
    );
    if (record.stdout !== qemu.stdout)
      throw new Error(`${program.name} printed ${record.stdout}, but ${qemu.stdout} under qemu`);
    const trace = loadTrace(file);
    const { instructions, branchBits } = trace.program.threads[0];
    return {
      name: program.name,
      instructions,
      qemu,
      record,
      run,
      bitsPerBranch: (8 * fs.statSync(file).size) / branchBits,
    };
  });
  verdict(
    'record: speed over qemu-ppc, geometric mean',
    geometricMean(rows.map((row) => row.qemu.seconds / row.record.seconds)),
    { atLeast: 1 / 5 },
  );
  verdict(
    "run: time over qemu-ppc's, geometric mean",
    geometricMean(rows.map((row) => row.run.seconds / row.qemu.seconds)),
    { atMost: 1 / 3 },
  );
  verdict(
    'trace: bits a branch with targets and misses, the largest',
    Math.max(...rows.map((row) => row.bitsPerBranch)),
    { atMost: 1.1 },
  );
  for (const { name, instructions, qemu, record, run, bitsPerBranch } of rows) {
    const times = `qemu ${qemu.seconds.toFixed(2)} s, record ${record.seconds.toFixed(2)} s, run ${run.seconds.toFixed(2)} s`;
    detail(`${name.padEnd(13)}${(instructions / 1e9).toFixed(1)}e9 instr., ${times}, ${bitsPerBranch.toFixed(2)} bits`);
  }
}
