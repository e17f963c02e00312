import { ClockCrossing } from './clock.ts';
import type {
  BusContext,
  CompletedAhead,
  Interconnect,
  LookAhead,
  Outcome,
  Target,
  Transaction,
} from './contracts/interconnect.ts';
import type { Stimulus } from './contracts/workload.ts';
import { SimulationError } from './errors.ts';
import type { BusPlan } from './platform.ts';
import type { Random } from './random.ts';

export interface Initiator {
  readonly name: string;
  completed(startCycle: number, endCycle: number, outcome: Outcome): void;
  lookAhead?(): LookAhead | undefined;
  /** Passes over looked-ahead steps, and shows the last of them on the port. */
  skip?(steps: number, requestCycle: number): void;
}

/** A master's connection to a bus: its one outstanding transaction, and the statistics of the earlier ones. */
export class Port implements Transaction {
  requestCycle = 0;
  write = false;
  bytes = 0;
  beats = 0;
  address = 0;
  target = 0;
  stimulus: Stimulus | undefined = undefined;

  outstanding = false;
  transactions = 0;
  totalBytes = 0;
  transferCycles = 0;
  longestWaitCycles = 0;
  longestTransferCycles = 0;

  constructor(
    readonly bus: Bus,
    readonly master: number,
    readonly initiator: Initiator,
  ) {}

  request(cycle: number, write: boolean, bytes: number, address: number, target: number): void {
    this.show(cycle, write, bytes, address);
    this.target = target;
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

/** The kernel's side of one interconnect. */
export class Bus implements BusContext {
  readonly name: string;
  readonly widthBytes: number;
  /** Exact, because widths are powers of two. */
  readonly beatsPerByte: number;
  readonly toSystem: ClockCrossing;
  readonly fromSystem: ClockCrossing;
  readonly masters: string[] = [];
  readonly ports: Port[] = [];
  readonly targets: Target[] = [];
  interconnect!: Interconnect;

  constructor(
    readonly plan: BusPlan,
    systemHz: number,
    readonly random: Random,
  ) {
    this.name = plan.name;
    this.widthBytes = plan.widthBytes;
    this.beatsPerByte = 1 / plan.widthBytes;
    this.fromSystem = new ClockCrossing(systemHz, plan.clockHz);
    this.toSystem = new ClockCrossing(plan.clockHz, systemHz);
  }

  attach(initiator: Initiator): Port {
    const port = new Port(this, this.ports.length, initiator);
    this.ports.push(port);
    this.masters.push(initiator.name);
    return port;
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
    port.totalBytes += port.bytes;
    port.transferCycles += transferCycles;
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
    port.initiator.skip?.(completed.transactions, completed.nextRequestCycle);
  }

  private refuse(port: Port, startCycle: number, endCycle: number): never {
    const request = port.outstanding ? `requested in cycle ${port.requestCycle}` : 'not outstanding';
    throw new SimulationError(
      `bus ${this.name} (${this.plan.model}) completed a transaction of ${this.masters[port.master]} ` +
        `in cycles ${startCycle} to ${endCycle}, but it was ${request}`,
    );
  }
}
