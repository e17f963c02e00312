import { InputError, type Parameters, type Values } from '@tracebus/kernel';

const cycles = (fallback: number, description: string) =>
  ({ type: 'integer', default: fallback, minimum: 0, maximum: 1e6, description }) as const;
const count = (fallback: number, maximum: number, description: string) =>
  ({ type: 'integer', default: fallback, minimum: 1, maximum, description }) as const;

/** The defaults are those of DRAMsim3's DDR3_4Gb_x8_1600 as it runs, in DRAM clock cycles. */
export const dramParameters = {
  ranks: count(2, 8, 'Ranks on the channel.'),
  bankGroups: count(1, 8, 'Bank groups in a rank.'),
  banks: count(8, 16, 'Banks in a group.'),
  rowBytes: { type: 'size', default: 8192, minimum: 64, description: 'Of a row across a rank.' },
  CL: cycles(11, 'From a read command to its data.'),
  CWL: cycles(8, 'From a write command to its data.'),
  tRCD: cycles(11, 'From an activation to a read or write.'),
  tRP: cycles(11, 'From a precharge to an activation or refresh.'),
  tRAS: cycles(28, 'From an activation to a precharge.'),
  tRTP: cycles(6, 'From a read to a precharge.'),
  tWR: cycles(12, "From a write's last data to a precharge."),
  tRRD_S: cycles(5, 'Between activations in different groups.'),
  tRRD_L: cycles(5, 'Between activations in one group.'),
  tFAW: cycles(24, 'A rank has at most four activations in this time.'),
  tCCD_S: cycles(4, 'Between like column commands in different groups.'),
  tCCD_L: cycles(4, 'Between like column commands in one group.'),
  tWTR_S: cycles(6, "From a write's last data to a read in another group."),
  tWTR_L: cycles(6, "From a write's last data to a read in the same group."),
  tRTRS: cycles(1, 'For the data bus to change ranks.'),
  tRFC: cycles(208, 'From a refresh to an activation.'),
  tREFI: cycles(7800, 'Between refreshes of a rank.'),
  queueEntries: count(32, 1024, 'In the read queue, and in the write buffer.'),
  bankEntries: count(8, 64, "In each bank's command queue."),
  rowHitCap: count(4, 1e6, 'After so many accesses, an older request may close a row that others still want.'),
} as const satisfies Parameters;

export type DramSettings = Values<typeof dramParameters>;

/** Where DRAMsim3's DDR4_8Gb_x8_2400 differs. */
export const DDR4_2400: Partial<DramSettings> = {
  ...{ bankGroups: 4, banks: 4, CL: 17, CWL: 12, tRCD: 17, tRP: 17, tRAS: 39, tRTP: 9, tWR: 18, tFAW: 26 },
  ...{ tRRD_S: 4, tRRD_L: 6, tCCD_L: 6, tWTR_S: 3, tWTR_L: 9, tRFC: 420, tREFI: 9360 },
};

/** A column command moves eight 64-bit words, two in a cycle. */
export const LINE_BYTES = 64;
export const BURST_CYCLES = 4;
export const CLOSED = -1;

export class Bank {
  openRow = CLOSED;
  /** Column commands since the row was opened. */
  accesses = 0;
  /** The first cycle in which each command is legal. */
  activateCycle = 0;
  prechargeCycle = 0;
  readCycle = 0;
  writeCycle = 0;
  refreshCycle = 0;

  constructor(
    readonly rank: number,
    readonly group: number,
  ) {}
}

/** The banks of one channel, and the least spacings between their commands. */
export class Device {
  /** By rank, then group. */
  readonly banks: readonly Bank[];
  /** By rank: when each of its last four activations stops counting toward tFAW, oldest first. */
  private readonly windows: readonly number[][];

  constructor(private readonly settings: DramSettings) {
    const { ranks, bankGroups, banks, rowBytes, tREFI, tRFC, tRAS, tRP, tRCD, tWR, tFAW, CWL } = settings;
    if (rowBytes % LINE_BYTES !== 0) throw new InputError(`rowBytes must be a multiple of ${LINE_BYTES}`);
    const leastInterval = 2 * (tRFC + tRAS + tRP + tRCD + tWR + tFAW + CWL + ranks * bankGroups * banks);
    if (tREFI < leastInterval)
      throw new InputError(`tREFI must be at least ${leastInterval}, or refresh leaves no time for accesses`);
    if (tRAS <= tRCD) throw new InputError('tRAS must be above tRCD');
    this.banks = Array.from(
      { length: ranks * bankGroups * banks },
      (_, index) => new Bank(Math.floor(index / (bankGroups * banks)), Math.floor(index / banks) % bankGroups),
    );
    this.windows = Array.from({ length: ranks }, () => [0, 0, 0, 0]);
  }

  /** From the high address bits down: row, rank, bank, bank group, column. */
  bankOf(address: number): number {
    const { bankGroups, banks, rowBytes } = this.settings;
    const stripe = Math.floor(address / rowBytes) % this.banks.length;
    const inRank = stripe % (bankGroups * banks);
    return stripe - inRank + (inRank % bankGroups) * banks + Math.floor(inRank / bankGroups);
  }

  rowOf(address: number): number {
    return Math.floor(address / (this.settings.rowBytes * this.banks.length));
  }

  activateCycle(bank: Bank): number {
    return Math.max(bank.activateCycle, this.windows[bank.rank][0]);
  }

  activate(bank: Bank, row: number, cycle: number): void {
    const { tRCD, tRAS, tRP, tRRD_L, tRRD_S, tFAW } = this.settings;
    for (const other of this.banks) {
      if (other.rank !== bank.rank) continue;
      other.activateCycle = Math.max(other.activateCycle, cycle + (other.group === bank.group ? tRRD_L : tRRD_S));
    }
    bank.openRow = row;
    bank.accesses = 0;
    bank.activateCycle = Math.max(bank.activateCycle, cycle + tRAS + tRP);
    bank.prechargeCycle = Math.max(bank.prechargeCycle, cycle + tRAS);
    bank.readCycle = Math.max(bank.readCycle, cycle + tRCD);
    bank.writeCycle = Math.max(bank.writeCycle, cycle + tRCD);
    this.windows[bank.rank].shift();
    this.windows[bank.rank].push(cycle + tFAW);
  }

  precharge(bank: Bank, cycle: number): void {
    bank.openRow = CLOSED;
    bank.refreshCycle = cycle + this.settings.tRP;
    bank.activateCycle = Math.max(bank.activateCycle, bank.refreshCycle);
  }

  refresh(rank: number, cycle: number): void {
    for (const bank of this.banks)
      if (bank.rank === rank) bank.activateCycle = Math.max(bank.activateCycle, cycle + this.settings.tRFC);
  }

  /** Returns the cycle after its data. */
  read(bank: Bank, cycle: number): number {
    const { CL, CWL, tRTRS, tRTP } = this.settings;
    for (const other of this.banks) {
      const gap = other.rank === bank.rank ? this.columnGap(bank, other) : BURST_CYCLES + tRTRS;
      other.readCycle = Math.max(other.readCycle, cycle + gap);
      other.writeCycle = Math.max(other.writeCycle, cycle + CL + BURST_CYCLES - CWL + tRTRS);
    }
    bank.prechargeCycle = Math.max(bank.prechargeCycle, cycle + tRTP);
    bank.accesses++;
    return cycle + CL + BURST_CYCLES;
  }

  write(bank: Bank, cycle: number): number {
    const { CL, CWL, tRTRS, tWR, tWTR_L, tWTR_S } = this.settings;
    const dataOverCycle = cycle + CWL + BURST_CYCLES;
    for (const other of this.banks) {
      const sameRank = other.rank === bank.rank;
      const turnaround = sameRank ? (other.group === bank.group ? tWTR_L : tWTR_S) : tRTRS - CL;
      other.readCycle = Math.max(other.readCycle, dataOverCycle + turnaround);
      other.writeCycle = Math.max(other.writeCycle, cycle + (sameRank ? this.columnGap(bank, other) : BURST_CYCLES));
    }
    bank.prechargeCycle = Math.max(bank.prechargeCycle, dataOverCycle + tWR);
    bank.accesses++;
    return dataOverCycle;
  }

  private columnGap(bank: Bank, other: Bank): number {
    return Math.max(BURST_CYCLES, other.group === bank.group ? this.settings.tCCD_L : this.settings.tCCD_S);
  }
}
