import type { BusContext, Signal, Waveform } from '@tracebus/kernel';
import type { Burst } from './burst.ts';

const SLVERR = 2;

function pulse(signal: Signal, fromCycle: number, toCycle = fromCycle): void {
  signal(fromCycle, 1);
  signal(toCycle + 1, 0);
}

function declare(waveform: Waveform, prefix: string) {
  const signal = (name: string, bits = 1): Signal => waveform.signal(prefix + name, bits);
  const handshake = (channel: string) => ({ valid: signal(`${channel}VALID`), ready: signal(`${channel}READY`) });
  const address = (channel: string) => ({
    ...handshake(channel),
    address: signal(`${channel}ADDR`, 64),
    length: signal(`${channel}LEN`, 8),
    id: signal(`${channel}ID`, 16),
  });
  const tags = (channel: string) => ({ id: signal(`${channel}ID`, 16), response: signal(`${channel}RESP`, 2) });
  return {
    AR: address('AR'),
    R: { ...handshake('R'), last: signal('RLAST'), ...tags('R') },
    AW: address('AW'),
    W: { ...handshake('W'), last: signal('WLAST') },
    B: { ...handshake('B'), ...tags('B') },
  };
}

/** The five channels of each master, as the interconnect sees them. Data is shown only in cycles in which it moves. */
export class AxiSignals {
  private readonly ports: readonly ReturnType<typeof declare>[];

  constructor({ masters }: BusContext, waveform: Waveform) {
    this.ports = masters.map((_, master) => declare(waveform, `M${master}_`));
  }

  issued(burst: Burst): void {
    const channel = this.addressChannel(burst);
    const { issueCycle } = burst;
    channel.valid(issueCycle, 1);
    channel.address(issueCycle, burst.transaction.address + burst.offset);
    channel.length(issueCycle, burst.beats - 1);
    channel.id(issueCycle, burst.id);
  }

  accepted(burst: Burst, cycle: number): void {
    const channel = this.addressChannel(burst);
    pulse(channel.ready, cycle);
    channel.valid(cycle + 1, 0);
  }

  moved({ transaction, beats, id, failed }: Burst, cycle: number, beatCycles: number): void {
    const { R, W, B } = this.ports[transaction.master];
    const data = transaction.write ? W : R;
    const lastCycle = cycle + (beats - 1) * beatCycles;
    for (let at = cycle; at <= lastCycle; at += beatCycles)
      for (const signal of [data.valid, data.ready]) pulse(signal, at);
    pulse(data.last, lastCycle);
    const [tags, tagCycle] = transaction.write ? [B, lastCycle + 1] : [R, cycle];
    tags.id(tagCycle, id);
    tags.response(tagCycle, failed ? SLVERR : 0);
    if (transaction.write) for (const signal of [B.valid, B.ready]) pulse(signal, tagCycle);
  }

  private addressChannel({ transaction }: Burst) {
    return this.ports[transaction.master][transaction.write ? 'AW' : 'AR'];
  }
}
