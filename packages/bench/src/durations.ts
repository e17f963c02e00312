import { type SimulateOptions, simulate } from '@tracebus/system';

/** By master and index: the cycle of each request, and that after each end. */
export type Durations = readonly { readonly opened: number[]; readonly closed: number[] }[];

export function logDurations(options: SimulateOptions): Durations {
  const masters: { opened: number[]; closed: number[] }[] = [];
  simulate({
    ...options,
    observer: {
      transaction({ master, index, request, end }) {
        masters[master] ??= { opened: [], closed: [] };
        masters[master].opened[index] = request;
        masters[master].closed[index] = end + 1;
      },
    },
  });
  return masters;
}

/** Of the cycles in which a transaction is open, the share in which several are. */
export function overlapOf(durations: Durations): number {
  const [opened, closed] = (['opened', 'closed'] as const).map((key) =>
    Float64Array.from(durations.flatMap((master) => master[key])).sort(),
  );
  let [active, overlapped, cycle] = [0, 0, 0];
  for (let opens = 0, closes = 0; closes < closed.length; ) {
    const next = Math.min(opened[opens] ?? Infinity, closed[closes]);
    if (opens - closes > 0) active += next - cycle;
    if (opens - closes > 1) overlapped += next - cycle;
    cycle = next;
    if (opened[opens] === next) opens++;
    else closes++;
  }
  return overlapped / Math.max(1, active);
}

/** The mean over the transactions of the error in each one's time from request to end, without its sign. */
export function durationError(model: Durations, reference: Durations): number {
  const errors = reference.flatMap(({ opened, closed }, master) =>
    opened.map((cycle, index) => {
      const cycles = closed[index] - cycle;
      return Math.abs(model[master].closed[index] - model[master].opened[index] - cycles) / Math.max(1, cycles);
    }),
  );
  return errors.reduce((sum, error) => sum + error, 0) / Math.max(1, errors.length);
}
