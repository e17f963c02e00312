import {
  type BridgePlan,
  type BusPlan,
  type ChannelPlan,
  InputError,
  type PePlan,
  type Platform,
  Random,
  type ThreadPlan,
} from '@tracebus/kernel';
import {
  type Cpu,
  Document,
  dmaWorkload,
  MAX_THREADS,
  type Path,
  type RunPlan,
  type Threads,
  unknownName,
  type Workload,
} from '@tracebus/workloads';
import { wireEngines } from './dma.ts';
import { type Mappable, type Mapping, mapThreads, processorCount } from './mapping.ts';
import { type BusChoice, readBridgeSpec, readBusSpec } from './model-spec.ts';
import { distinct, Names } from './names.ts';
import type { Registry } from './registry.ts';
import type { PeEntry, System } from './system-file.ts';
import { plainMemory, readMemory, Targets } from './targets.ts';

const DEFAULT_CLOCK_HZ = 100e6;
const DEFAULT_WIDTH_BYTES = 4;
const DEFAULT_SEED = 1;

/** What a run changes about its system. */
export interface Overrides {
  readonly bus: BusChoice | undefined;
  readonly pes: number | undefined;
  readonly cpu: Cpu | undefined;
  readonly seed: number | undefined;
  readonly iterations: number | undefined;
  readonly vary: boolean;
  readonly fold: readonly string[];
  readonly buffers: number | undefined;
  readonly packetBytes: number | undefined;
}

/** A bus before its masters are known. `masters` holds those that the system puts first. */
type BusDraft = BusPlan & { readonly path: Path; readonly maxMasters: number | undefined };

/** Joins a system and its workloads into a platform, resolving every name. */
export class Elaboration {
  readonly platform: Platform;
  readonly prepared: readonly Threads[];
  readonly warnings = new Set<string>();
  private readonly clockHz: number;
  private readonly busNames: Names;
  private readonly masterNames: Names;
  private readonly targets: Targets;
  private readonly buses: readonly BusDraft[];
  private readonly mapping: Mapping;

  constructor(
    private readonly system: System,
    workloads: readonly Workload[],
    private readonly registry: Registry,
    private readonly overrides: Overrides,
  ) {
    const { file, document } = system;
    this.clockHz = file.clock ?? DEFAULT_CLOCK_HZ;
    this.busNames = new Names('bus', document);
    this.masterNames = new Names('PE or bridge', document);
    this.targets = new Targets(document);
    this.buses = this.draftBuses();
    const bridges = this.planBridges();
    const count = processorCount(system, overrides.pes);
    const all = [...workloads, ...(file.dma ?? []).map(dmaWorkload)];
    const plan = this.planRun(workloads, count, bridges);
    this.prepared = all.map((workload) => workload.prepare(plan));
    const threads = this.listThreads();
    this.mapping = mapThreads(system, threads, count);
    this.planMemories(workloads);
    const pes = this.planPes();
    const seed = overrides.seed ?? workloads.find((workload) => workload.seed !== undefined)?.seed ?? DEFAULT_SEED;
    this.platform = {
      clockHz: this.clockHz,
      seed,
      buses: this.buses.map((bus, index) =>
        this.withMasters(bus, [
          ...bridges.filter(({ far }) => far === index),
          ...pes.filter(({ bus }) => bus === index),
        ]),
      ),
      bridges,
      targets: this.targets.plans,
      addressMap: this.targets.addressMap(),
      pes,
      packetBytes: overrides.packetBytes ?? file.channels?.packetBytes ?? Infinity,
      ...wireEngines(
        system,
        this.targets,
        this.planThreads(
          all,
          threads.map(({ name }) => name),
          pes,
        ),
      ),
    };
  }

  /** The overriding bus takes the place of the system's first, and keeps its name, width and clock unless it has its own. */
  private draftBuses(): BusDraft[] {
    const { file, document } = this.system;
    return (file.buses ?? [file.bus ?? 'shared']).map((spec, index) => {
      const path = file.buses === undefined ? ['bus'] : ['buses', index];
      const own = readBusSpec(spec, this.registry, document, path);
      const chosen = (index === 0 && this.overrides.bus) || own;
      const name = own.name ?? chosen.name ?? (index === 0 ? 'bus' : `bus${index}`);
      this.busNames.add(name, path);
      const widthBytes = chosen.widthBytes ?? own.widthBytes ?? DEFAULT_WIDTH_BYTES;
      const clockHz = chosen.clockHz ?? own.clockHz ?? this.clockHz;
      return {
        name,
        model: chosen.model,
        widthBytes,
        clockHz,
        masters: chosen.masters ?? own.masters ?? [],
        create: chosen.create,
        path,
        maxMasters: chosen.maxMasters,
      };
    });
  }

  /** Bridges come before PEs: under fixed priority, masters that a bridge keeps retrying could otherwise lock it out. */
  private withMasters({ path, maxMasters: _, ...bus }: BusDraft, attached: readonly { name: string }[]): BusPlan {
    const names = new Names(`master of ${bus.name}`, this.system.document);
    for (const { name } of attached) names.add(name, path);
    for (const [index, name] of bus.masters.entries()) names.numberOf(name, [...path, 'masters', index]);
    return { ...bus, masters: [...new Set([...bus.masters, ...attached.map(({ name }) => name)])] };
  }

  private busNumber(name: string | undefined, path: Path): number {
    return name === undefined ? 0 : this.busNames.numberOf(name, path);
  }

  private planRun(workloads: readonly Workload[], pes: number | undefined, bridges: readonly BridgePlan[]): RunPlan {
    const { file, document, hardware } = this.system;
    const { iterations, vary, fold } = this.overrides;
    const scopes = workloads.flatMap((workload) => workload.scopes ?? []);
    const check = (name: string, where: Document, path: Path): void => {
      if (!scopes.includes(name)) where.fail(path, unknownName('recorded thread', name, scopes));
    };
    for (const name of fold) check(name, Document.of(name, 'fold'), []);
    for (const [index, name] of (file.fold ?? []).entries()) check(name, document, ['fold', index]);
    for (const [index, { thread }] of hardware.entries()) check(thread, document, ['hardware', index, 'thread']);
    if (iterations !== undefined && !workloads.some((workload) => workload.repeats))
      throw new InputError('iterations apply only to task graphs');

    const bus = this.busNumber(file.pe?.bus, ['pe', 'bus']);
    const { maxMasters } = this.buses[bus];
    const others = bridges.filter(({ far }) => far === bus).length + (file.dma?.length ?? 0);
    const maxPes = maxMasters === undefined ? MAX_THREADS : Math.max(1, maxMasters - others);
    return { pes, maxPes, iterations, vary, fold: [...fold, ...(file.fold ?? [])], hardware };
  }

  /** DMA engines come last. Each is a PE of its own, on the clock of its bus. */
  private listThreads(): Mappable[] {
    const { file, hardware } = this.system;
    const threads = this.prepared.flatMap((workload) => workload.threads);
    if (threads.length === 0) throw new InputError('there is no workload to run');
    if (threads.length > MAX_THREADS)
      throw new InputError(`the workloads have ${threads.length} threads; the limit is ${MAX_THREADS}`);
    const firstEngine = threads.length - (file.dma?.length ?? 0);
    return distinct(threads.map(({ name }) => name)).map((name, index) => {
      const { weight, hardware: block } = threads[index];
      const [key, number] =
        block === undefined
          ? (['dma', index - firstEngine] as const)
          : (['hardware', hardware.indexOf(block)] as const);
      const entry: { bus?: string; clock?: number } | undefined = file[key]?.[number];
      const bus = entry && this.buses[this.busNumber(entry.bus ?? file.pe?.bus, [key, number, 'bus'])];
      return { name, weight, ownPe: bus && { bus: bus.name, clock: key === 'dma' ? bus.clockHz : entry?.clock } };
    });
  }

  private planBridges(): BridgePlan[] {
    const { file, document } = this.system;
    return (file.bridges ?? []).map((spec, index) => {
      const path = ['bridges', index];
      const {
        from,
        to,
        name = `${from}-to-${to}`,
        model,
        create,
      } = readBridgeSpec(spec, this.registry, document, path);
      if (from === to) document.fail([...path, 'to'], 'a bridge joins two different buses');
      this.masterNames.add(name, path);
      return {
        name,
        model,
        near: this.busNumber(from, [...path, 'from']),
        far: this.busNumber(to, [...path, 'to']),
        create,
      };
    });
  }

  private planMemories(workloads: readonly Workload[]): void {
    const { targets } = this;
    const { file, document } = this.system;
    if (file.memories === undefined) {
      for (const [index, bus] of this.buses.entries())
        targets.add(plainMemory(index === 0 ? 'memory' : `${bus.name} memory`), index, []);
    }
    for (const key of ['memories', 'peripherals'] as const) {
      for (const [index, given] of (file[key] ?? []).entries()) {
        const entry = readMemory(given, this.registry, document, [key, index]);
        const { registers: owner } = entry;
        if (owner !== undefined && !this.masterNames.has(owner))
          this.busNames.numberOf(owner, [key, index, 'registers']);
        targets.add(entry, this.busNumber(entry.bus, [key, index, 'bus']), [key, index]);
      }
    }
    for (const name of file.memories === undefined ? workloads.flatMap((workload) => workload.targets ?? []) : []) {
      if (!targets.names.has(name) && !this.mapping.pes.some((pe) => pe.name === name))
        targets.add(plainMemory(name), 0, []);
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
    const { targets } = this;
    const memories = targets.plans.slice(0, this.system.file.memories?.length ?? this.buses.length);
    return this.mapping.pes.map(({ name }, index) => {
      this.masterNames.add(name, ['pes', index, 'name']);
      const bus = this.busNumber(...this.setting(index, 'bus'));
      const [memoryName, memoryPath] = this.setting(index, 'memory');
      const nearest = Math.max(
        0,
        memories.findIndex((memory) => memory.bus === bus),
      );
      return {
        name,
        clockHz: this.setting(index, 'clock')[0] ?? this.clockHz,
        bus,
        memory: memoryName === undefined ? nearest : targets.names.numberOf(memoryName, memoryPath),
        memoryTakesUnmapped: memoryName !== undefined,
        // A name that a memory has too means the memory.
        inbox: targets.add(plainMemory(targets.names.has(name) ? `${name} inbox` : name), bus, ['pes', index]),
        contextSwitchCycles: this.setting(index, 'contextSwitch')[0] ?? 0,
      };
    });
  }

  private cpuOf(pe: number): Cpu | undefined {
    const [entry, path] = this.setting(pe, 'cpu');
    return this.overrides.cpu ?? (entry === undefined ? undefined : this.system.cpu(entry, path));
  }

  private planThreads(
    workloads: readonly Workload[],
    names: readonly string[],
    pes: readonly PePlan[],
  ): Pick<Platform, 'threads' | 'channels'> {
    const threads: ThreadPlan[] = [];
    const channels: ChannelPlan[] = [];
    const cpus = pes.map((_, pe) => this.cpuOf(pe));
    const target = (name: string): number => this.targets.names.numberOf(name, ['memories']);
    const buffers = this.overrides.buffers ?? this.system.file.channels?.buffers ?? Infinity;
    for (const [number, workload] of workloads.entries()) {
      const [firstThread, firstChannel] = [threads.length, channels.length];
      for (const name of workload.targets ?? []) target(name);
      for (const channel of this.prepared[number].channels ?? []) {
        channels.push({ buffers, ...channel, from: firstThread + channel.from, to: firstThread + channel.to });
      }
      for (const thread of this.prepared[number].threads) {
        const index = threads.length;
        const pe = this.mapping.peOf[index];
        const steps = thread.open({
          random: new Random(this.overrides.seed ?? workload.seed ?? DEFAULT_SEED, index),
          widthBytes: this.buses[pes[pe].bus].widthBytes,
          cpu: cpus[pe],
          localMemory: this.setting(pe, 'localMemory')[0] ?? false,
          target,
          warn: (message) => this.warnings.add(message),
        });
        threads.push({ name: names[index], pe, steps, firstChannel });
      }
    }
    return { threads, channels };
  }
}
