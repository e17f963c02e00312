import {
  builtInCpu,
  type Cpu,
  cpuSchema,
  Document,
  field,
  MAX_THREADS,
  type Path,
  readCpu,
  unknownCpu,
} from '@tracebus/workloads';
import * as z from 'zod/mini';

const MAX_BUSES = 256;
export const MAX_PES = MAX_THREADS;

/** Its keys depend on its model, so they are checked once the plug-ins are known. */
const bus = z.union([
  z.string(field.expected('a bus, such as "shared:arbiter=round-robin"')),
  z.record(z.string(), z.unknown()),
]);

const peSettings = {
  cpu: z.union([field.name(), cpuSchema]),
  clock: field.frequency(),
  bus: field.name(),
  memory: field.name(),
  contextSwitch: field.integer(0),
};

const pe = field.options({ name: field.name(), threads: field.list(field.name()), ...peSettings });

const memory = field.mapping({ name: field.name(), ...field.optional({ bus: field.name(), wait: field.integer(0) }) });

export const systemSchema = field.options({
  version: field.version(),
  description: z.string(field.expected('text')),
  clock: field.frequency(),
  bus,
  buses: field.list(bus, 1, MAX_BUSES),
  pe: field.options(peSettings),
  pes: z.union([field.integer(1, MAX_PES), field.list(pe, 1, MAX_PES)]),
  memories: field.list(memory, 1, MAX_PES),
});

export type SystemFile = z.input<typeof systemSchema>;
export type PeEntry = z.output<typeof pe>;

export const isFileName = (name: string): boolean => /\.(ya?ml|json)(\.gz)?$/i.test(name);

/** A checked system file. */
export class System {
  readonly file: z.output<typeof systemSchema>;
  private readonly cpus = new Map<PeEntry['cpu'], Cpu>();

  /** `openFile` reads a file that this one names. */
  constructor(
    readonly document: Document,
    private readonly openFile?: (name: string) => Document,
  ) {
    this.file = document.read(systemSchema);
    if (this.file.bus !== undefined && this.file.buses !== undefined)
      document.fail(['buses'], 'give "bus" or "buses", not both');
  }

  static of(file: SystemFile): System {
    return new System(Document.of(file, 'system'));
  }

  /** The CPU that a `cpu` key stands for. It is the same object every time, so that reductions are shared. */
  cpu(entry: NonNullable<PeEntry['cpu']>, path: Path): Cpu {
    const cpu = this.cpus.get(entry) ?? this.readCpu(entry, path);
    this.cpus.set(entry, cpu);
    return cpu;
  }

  private readCpu(entry: NonNullable<PeEntry['cpu']>, path: Path): Cpu {
    if (typeof entry !== 'string') return readCpu(this.document, path, entry);
    if (isFileName(entry) && this.openFile !== undefined) return readCpu(this.openFile(entry));
    return builtInCpu(entry) ?? this.document.fail(path, unknownCpu(entry));
  }
}
