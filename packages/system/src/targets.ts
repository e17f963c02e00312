import { createMemory, createRegisterBlock } from '@tracebus/buses';
import type { Region, TargetPlan } from '@tracebus/kernel';
import type { Document, Path } from '@tracebus/workloads';
import { Names } from './names.ts';
import type { MemoryEntry } from './system-file.ts';

const hex = (address: number): string => `0x${address.toString(16)}`;

/** The memories, peripherals and PE inboxes of a system, and its address map. */
export class Targets {
  readonly plans: TargetPlan[] = [];
  readonly names: Names;
  private readonly regions: (Region & { name: string; path: Path })[] = [];

  constructor(private readonly document: Document) {
    this.names = new Names('memory or PE', document);
  }

  add(entry: MemoryEntry, bus: number, path: Path): number {
    const { document } = this;
    const { name, base, size, wait = 0, registers: owner } = entry;
    const target = this.names.add(name, [...path, 'name']);
    if ((base === undefined) !== (size === undefined)) document.fail(path, 'give both "base" and "size", or neither');
    if (base !== undefined && size !== undefined) this.regions.push({ base, end: base + size, target, name, path });
    const settings = {
      name,
      waitCycles: wait,
      burstWaitCycles: entry.burstWait,
      widthBytes: entry.width,
      byteEnables: entry.byteEnables,
      maxBurstBeats: entry.maxBurst,
      faulty: entry.response === 'error',
    };
    this.plans.push({
      bus,
      create: (registersOf) =>
        owner === undefined
          ? createMemory(settings)
          : createRegisterBlock(
              settings,
              base ?? 0,
              () => registersOf(owner) ?? document.fail([...path, 'registers'], `${owner} has no registers`),
            ),
    });
    return target;
  }

  addressMap(): Region[] {
    const sorted = this.regions.toSorted((a, b) => a.base - b.base);
    const span = ({ name, base, end }: (typeof sorted)[number]): string => `${name} (${hex(base)} to ${hex(end - 1)})`;
    for (const [index, region] of sorted.entries()) {
      const below = sorted[index - 1];
      if (below !== undefined && region.base < below.end)
        this.document.fail([...region.path, 'base'], `${span(region)} overlaps ${span(below)}`);
    }
    return sorted.map(({ base, end, target }) => ({ base, end, target }));
  }
}
