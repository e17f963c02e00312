import { Memory } from '@tracebus/buses';
import {
  type BusPlan,
  type ChannelPlan,
  InputError,
  type PePlan,
  type Platform,
  Random,
  type TargetPlan,
  type ThreadPlan,
} from '@tracebus/kernel';
import { type Cpu, MAX_THREADS, type Path, type Workload } from '@tracebus/workloads';
import { type BusChoice, readBusSpec } from './bus-spec.ts';
import { type Mapping, mapThreads } from './mapping.ts';
import { distinct, Names } from './names.ts';
import type { Registry } from './registry.ts';
import type { PeEntry, System } from './system-file.ts';

const DEFAULT_CLOCK_HZ = 100e6;
const DEFAULT_WIDTH_BYTES = 4;
const DEFAULT_SEED = 1;

/** What a run changes about its system. */
export interface Overrides {
  readonly bus: BusChoice | undefined;
  readonly pes: number | undefined;
  readonly cpu: Cpu | undefined;
  readonly seed: number | undefined;
}

/** Joins a system and its workloads into a platform, resolving every name. */
export class Elaboration {
  readonly platform: Platform;
  readonly warnings = new Set<string>();
  private readonly clockHz: number;
  private readonly busNames: Names;
  private readonly targetNames: Names;
  private readonly targets: TargetPlan[] = [];
  private readonly buses: readonly BusPlan[];
  private readonly mapping: Mapping;

  constructor(
    private readonly system: System,
    private readonly workloads: readonly Workload[],
    registry: Registry,
    private readonly overrides: Overrides,
  ) {
    const threadNames = distinct(workloads.flatMap(({ threads }) => threads.map(({ name }) => name)));
    if (threadNames.length === 0) throw new InputError('there is no workload to run');
    if (threadNames.length > MAX_THREADS)
      throw new InputError(`the workloads have ${threadNames.length} threads; the limit is ${MAX_THREADS}`);
    this.clockHz = system.file.clock ?? DEFAULT_CLOCK_HZ;
    this.busNames = new Names('bus', system.document);
    this.targetNames = new Names('memory or PE', system.document);
    this.buses = this.planBuses(registry);
    this.mapping = mapThreads(system, threadNames, overrides.pes);
    this.planMemories();
    const pes = this.planPes();
    const { threads, channels } = this.planThreads(threadNames, pes);
    const seed = overrides.seed ?? workloads.find((workload) => workload.seed !== undefined)?.seed ?? DEFAULT_SEED;
    this.platform = { clockHz: this.clockHz, seed, buses: this.buses, targets: this.targets, pes, threads, channels };
  }

  /** The overriding bus takes the place of the system's first, and keeps its name, width and clock unless it has its own. */
  private planBuses(registry: Registry): BusPlan[] {
    const { file, document } = this.system;
    return (file.buses ?? [file.bus ?? 'shared']).map((spec, index) => {
      const path = file.buses === undefined ? ['bus'] : ['buses', index];
      const own = readBusSpec(spec, registry, document, path);
      const chosen = (index === 0 && this.overrides.bus) || own;
      const name = own.name ?? chosen.name ?? (index === 0 ? 'bus' : `bus${index}`);
      this.busNames.add(name, path);
      return {
        name,
        model: chosen.model.name,
        widthBytes: chosen.widthBytes ?? own.widthBytes ?? DEFAULT_WIDTH_BYTES,
        clockHz: chosen.clockHz ?? own.clockHz ?? this.clockHz,
        create: chosen.create,
      };
    });
  }

  private busNumber(name: string | undefined, path: Path): number {
    return name === undefined ? 0 : this.busNames.numberOf(name, path);
  }

  private planMemories(): void {
    const { memories } = this.system.file;
    const add = (name: string, bus: number, waitCycles: number, path: Path): void => {
      this.targetNames.add(name, path);
      this.targets.push({ bus, target: new Memory(name, waitCycles) });
    };
    if (memories !== undefined) {
      for (const [index, { name, bus, wait = 0 }] of memories.entries()) {
        add(name, this.busNumber(bus, ['memories', index, 'bus']), wait, ['memories', index, 'name']);
      }
      return;
    }
    for (const [index, bus] of this.buses.entries()) add(index === 0 ? 'memory' : `${bus.name} memory`, index, 0, []);
    for (const name of this.workloads.flatMap((workload) => workload.targets ?? [])) {
      if (!this.targetNames.has(name) && !this.mapping.pes.some((pe) => pe.name === name)) add(name, 0, 0, []);
    }
  }

  /** A PE's own setting or the system's default for it, and where that stands. */
  private setting<Key extends keyof NonNullable<System['file']['pe']>>(pe: number, key: Key): [PeEntry[Key], Path] {
    const own = this.mapping.pes[pe][key];
    return own === undefined
      ? [(this.system.file.pe as PeEntry | undefined)?.[key] as PeEntry[Key], ['pe', key]]
      : [own, ['pes', pe, key]];
  }

  private planPes(): PePlan[] {
    const { document } = this.system;
    const memories = [...this.targets];
    const peNames = new Names('PE', document);
    return this.mapping.pes.map(({ name }, index) => {
      peNames.add(name, ['pes', index, 'name']);
      const bus = this.busNumber(...this.setting(index, 'bus'));
      const [memoryName, memoryPath] = this.setting(index, 'memory');
      const nearest = Math.max(
        0,
        memories.findIndex((memory) => memory.bus === bus),
      );
      const memory = memoryName === undefined ? nearest : this.targetNames.numberOf(memoryName, memoryPath);
      // A name that a memory has too means the memory.
      const inbox = this.targetNames.add(this.targetNames.has(name) ? `${name} inbox` : name, ['pes', index, 'name']);
      this.targets.push({ bus, target: new Memory(name, 0) });
      const clockHz = this.setting(index, 'clock')[0] ?? this.clockHz;
      return { name, clockHz, bus, memory, inbox, contextSwitchCycles: this.setting(index, 'contextSwitch')[0] ?? 0 };
    });
  }

  private cpuOf(pe: number): Cpu | undefined {
    const [entry, path] = this.setting(pe, 'cpu');
    return this.overrides.cpu ?? (entry === undefined ? undefined : this.system.cpu(entry, path));
  }

  private planThreads(names: readonly string[], pes: readonly PePlan[]): Pick<Platform, 'threads' | 'channels'> {
    const threads: ThreadPlan[] = [];
    const channels: ChannelPlan[] = [];
    const cpus = pes.map((_, pe) => this.cpuOf(pe));
    for (const workload of this.workloads) {
      const [firstThread, firstChannel] = [threads.length, channels.length];
      for (const name of workload.targets ?? []) this.targetNames.numberOf(name, ['memories']);
      for (const channel of workload.channels ?? []) {
        channels.push({ ...channel, from: firstThread + channel.from, to: firstThread + channel.to });
      }
      for (const thread of workload.threads) {
        const index = threads.length;
        const pe = this.mapping.peOf[index];
        const steps = thread.open({
          random: new Random(this.overrides.seed ?? workload.seed ?? DEFAULT_SEED, index),
          widthBytes: this.buses[pes[pe].bus].widthBytes,
          cpu: cpus[pe],
          target: (name) => this.targetNames.numberOf(name, ['memories']),
          warn: (message) => this.warnings.add(message),
        });
        threads.push({ name: names[index], pe, steps, firstChannel });
      }
    }
    return { threads, channels };
  }
}
