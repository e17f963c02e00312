import { timingKey } from '../cpu/pipeline.ts';
import type { Cpu } from '../cpu/timing.ts';
import { Action, type Program } from '../program.ts';
import { StreamWriter } from '../stream-writer.ts';
import { type ChunkSink, Stream, type Trace } from '../trace.ts';
import { Reduction } from './reduction.ts';

/** Sums repeat the events' addresses, so they are stored only where events are few: there the walk is most of a run. */
const ALWAYS_STORED_EVENTS = 1 << 16;
const MIN_BITS_PER_EVENT = 128;

/**
 * Reduces a trace on one CPU and writes the sums as a stream of their own, so that a later run on that CPU need not
 * walk the graph at all. Returns the program that describes them.
 */
export function storeSums(trace: Trace, cpu: Cpu, sink: ChunkSink): Program {
  const reduction = new Reduction(trace, cpu, 0);
  const threads = trace.program.threads.map((thread, index) => {
    if (thread.events > Math.max(ALWAYS_STORED_EVENTS, thread.branchBits / MIN_BITS_PER_EVENT)) return thread;
    // Sums are encoded like events, with cycles in place of instructions.
    const writer = new StreamWriter(index, (_thread, _stream, chunk) => sink(index, Stream.Sums, chunk));
    const points = reduction.open(index);
    let cycle = 0;
    for (let batch = points.next(); batch !== undefined; batch = points.next()) {
      for (let at = 0; at < batch.length; at++) {
        cycle += batch.cycles[at];
        const action = batch.action[at] as Action;
        if (action !== Action.None) writer.event(cycle, action, batch.bytes[at], batch.operand[at]);
      }
    }
    writer.event(cycle, Action.None, 0, 0);
    return { ...thread, sums: writer.finish().events };
  });
  return { ...trace.program, threads, sumsKey: timingKey(cpu) };
}
