import { plain, printable } from '@tracebus/report';

const FIRST_DRAW_MS = 500;
const REDRAW_MS = 100;
const BAR_COLUMNS = 40;

export function print(text: string): void {
  const styled = process.stdout.isTTY && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
  process.stdout.write(`${styled ? text : plain(text)}\n`);
}

export function printResult<T>(value: T, json: boolean | undefined, text: (value: T) => string): void {
  print(json ? JSON.stringify(value, undefined, 2) : text(value));
}

export function note(text: string): void {
  process.stderr.write(
    `${text
      .split('\n')
      .map((line) => printable(line.replaceAll('\t', ' ')))
      .join('\n')}\n`,
  );
}

export function warn(warnings: readonly string[]): void {
  for (const warning of warnings) note(`warning: ${warning}`);
}

export function bar(share: number): string {
  const filled = Math.round(Math.min(1, share) * BAR_COLUMNS);
  return `[${'#'.repeat(filled)}${'-'.repeat(BAR_COLUMNS - filled)}] ${Math.floor(100 * share)}%`;
}

/**
 * Shows the progress of long work on a terminal's standard error, and erases it at the end. The work never yields to
 * the event loop, so this draws when called, not on a timer. `work` gets `undefined` where nobody would see it.
 */
export function withProgress<T>(describe: (value: number) => string, work: (report?: (value: number) => void) => T): T {
  if (!process.stderr.isTTY || process.env.TERM === 'dumb') return work();
  let nextDrawMs = performance.now() + FIRST_DRAW_MS;
  let drawn = false;
  try {
    return work((value) => {
      if (performance.now() < nextDrawMs) return;
      nextDrawMs = performance.now() + REDRAW_MS;
      drawn = true;
      process.stderr.write(`\x1b[K${describe(value)}\r`);
    });
  } finally {
    if (drawn) process.stderr.write('\x1b[K');
  }
}
