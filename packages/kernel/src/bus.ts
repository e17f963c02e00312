import { ClockCrossing } from './clock.ts';
import type {
  BusContext,
  CompletedAhead,
  Interconnect,
  LookAhead,
  MasterTotals,
  Outcome,
  Transaction,
} from './contracts/interconnect.ts';
import type { Observer, Waveform } from './contracts/observer.ts';
import type { Target } from './contracts/target.ts';
import { cyclesAt, type Leap, type Skipped, type Stimulus, type Stretch } from './contracts/workload.ts';
import { InputError, SimulationError } from './errors.ts';
import type { BusPlan } from './platform.ts';
import type { Random } from './random.ts';

export interface Initiator {
  readonly name: string;
  completed(startCycle: number, endCycle: number, outcome: Outcome): void;
  lookAhead?(): LookAhead | undefined;
  /** Passes over looked-ahead steps, and shows the last of them on the port. Returns their gaps. */
  passAhead?(steps: number, requestCycle: number): number;
  stretch?(): Stretch | undefined;
  /** Passes over accesses of the stretch. The caller then says how long they took, with `delay`. */
  skip?(leap: Leap): Skipped;
  delay?(cycles: number): void;
}

/** A master's connection to a bus: its one outstanding transaction, and the statistics of the earlier ones. */
export class Port implements Transaction {
  requestCycle = 0;
  write = false;
  bytes = 0;
  beats = 0;
  address = 0;
  target = 0;
  destination = 0;
  stimulus: Stimulus | undefined = undefined;
  readData: number | undefined = undefined;
  onBeat: ((cycle: number) => void) | undefined = undefined;

  outstanding = false;
  transactions = 0;
  failed = 0;
  totalBytes = 0;
  transferCycles = 0;
  waitCycles = 0;
  longestWaitCycles = 0;
  longestTransferCycles = 0;

  constructor(
    readonly bus: Bus,
    readonly master: number,
    readonly initiator: Initiator,
  ) {}

  request(cycle: number, write: boolean, bytes: number, address: number, destination: number): void {
    this.show(cycle, write, bytes, address);
    this.destination = destination;
    this.target = this.bus.routes[destination];
    if (this.target < 0) this.bus.unreachable(this);
    this.outstanding = true;
    this.bus.interconnect.request(this);
  }

  show(cycle: number, write: boolean, bytes: number, address: number): void {
    this.requestCycle = cycle;
    this.write = write;
    this.bytes = bytes;
    this.beats = Math.ceil(bytes * this.bus.beatsPerByte);
    this.address = address;
  }
}

export interface BusSurroundings {
  readonly systemHz: number;
  readonly observer: Observer;
  /** In system cycles. */
  now(): number;
  targetName(target: number): string;
}

/** The kernel's side of one interconnect. */
export class Bus implements BusContext {
  readonly name: string;
  readonly widthBytes: number;
  /** Exact, because widths are powers of two. */
  readonly beatsPerByte: number;
  readonly toSystem: ClockCrossing;
  readonly fromSystem: ClockCrossing;
  readonly masters: readonly string[];
  readonly ports: Port[] = [];
  readonly targets: Target[] = [];
  /** For each of the platform's targets, the one on this bus that leads there, or -1. */
  routes = new Int32Array(0);
  readonly waveform: Waveform | undefined;
  readonly reportTenure: BusContext['reportTenure'];
  interconnect!: Interconnect;

  constructor(
    readonly plan: BusPlan,
    readonly random: Random,
    private readonly around: BusSurroundings,
  ) {
    const { name, clockHz, widthBytes } = plan;
    const { systemHz, observer } = around;
    this.name = name;
    this.masters = plan.masters;
    this.widthBytes = widthBytes;
    this.beatsPerByte = 1 / widthBytes;
    this.fromSystem = new ClockCrossing(systemHz, clockHz);
    this.toSystem = new ClockCrossing(clockHz, systemHz);
    this.waveform = observer.waveform?.({ name, clockHz, settledSeconds: () => around.now() / systemHz });
    this.reportTenure =
      observer.tenure &&
      (({ master }, tenure) =>
        observer.tenure?.({
          ...tenure,
          bus: name,
          master,
          masterName: this.masters[master],
          index: this.ports[master].transactions,
        }));
  }

  attach(initiator: Initiator): Port {
    const master = this.masters.indexOf(initiator.name);
    this.ports[master] = new Port(this, master, initiator);
    return this.ports[master];
  }

  targetName(destination: number): string {
    return this.around.targetName(destination);
  }

  unreachable({ master, destination }: Port): never {
    const target = this.targetName(destination);
    throw new InputError(`${this.masters[master]} cannot reach ${target}: no bridge leads there from ${this.name}`);
  }

  /** Builds the model, once every master and target is attached. */
  start(): void {
    this.interconnect = this.plan.create(this);
  }

  complete(transaction: Transaction, startCycle: number, endCycle: number, outcome: Outcome): void {
    const port = transaction as Port;
    const waitCycles = startCycle - port.requestCycle;
    const transferCycles = endCycle + 1 - startCycle;
    if (!(port.outstanding && waitCycles >= 0 && transferCycles >= 0)) this.refuse(port, startCycle, endCycle);
    port.outstanding = false;
    port.transactions++;
    if (outcome !== 'ok') port.failed++;
    port.totalBytes += port.bytes;
    port.transferCycles += transferCycles;
    port.waitCycles += waitCycles;
    if (waitCycles > port.longestWaitCycles) port.longestWaitCycles = waitCycles;
    if (transferCycles > port.longestTransferCycles) port.longestTransferCycles = transferCycles;
    port.initiator.completed(startCycle, endCycle, outcome);
  }

  lookAhead(transaction: Transaction): LookAhead | undefined {
    return (transaction as Port).initiator.lookAhead?.();
  }

  completeAhead(transaction: Transaction, completed: CompletedAhead): void {
    const port = transaction as Port;
    port.transactions += completed.transactions;
    port.transferCycles += completed.transferCycles;
    port.longestWaitCycles = Math.max(port.longestWaitCycles, completed.longestWaitCycles);
    port.longestTransferCycles = Math.max(port.longestTransferCycles, completed.longestTransferCycles);
    const elapsedCycles = completed.nextRequestCycle - port.requestCycle;
    const gapCycles = port.initiator.passAhead?.(completed.transactions, completed.nextRequestCycle) ?? 0;
    port.waitCycles += elapsedCycles - gapCycles - completed.transferCycles;
  }

  totals(master: number): MasterTotals {
    return this.ports[master];
  }

  outstanding(master: number): Transaction | undefined {
    return this.ports[master].outstanding ? this.ports[master] : undefined;
  }

  stretch(transaction: Transaction): Stretch | undefined {
    return (transaction as Port).initiator.stretch?.();
  }

  skip(transaction: Transaction, leap: Leap): void {
    const port = transaction as Port;
    const skipped = port.initiator.skip?.(leap);
    if (skipped === undefined) return;
    const transferCycles = Math.round(skipped.bytes * leap.cyclesPerByte);
    const pacedCycles = Math.round(cyclesAt(leap, skipped));
    const wantedCycles = pacedCycles >= Math.floor(leap.cycles) ? (leap.roundedCycles ?? pacedCycles) : pacedCycles;
    const elapsedCycles = Math.max(skipped.gapCycles + transferCycles, wantedCycles);
    port.transactions += skipped.transactions;
    port.totalBytes += skipped.bytes;
    port.transferCycles += transferCycles;
    port.waitCycles += elapsedCycles - skipped.gapCycles - transferCycles;
    port.requestCycle += elapsedCycles;
    port.initiator.delay?.(elapsedCycles);
  }

  private refuse(port: Port, startCycle: number, endCycle: number): never {
    const request = port.outstanding ? `requested in cycle ${port.requestCycle}` : 'not outstanding';
    throw new SimulationError(
      `bus ${this.name} (${this.plan.model}) completed a transaction of ${this.masters[port.master]} ` +
        `in cycles ${startCycle} to ${endCycle}, but it was ${request}`,
    );
  }
}
