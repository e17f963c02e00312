import type { Bus } from './bus.ts';
import type { Thread } from './thread.ts';

/** Who waits for whom, once the scheduler has nothing left to do. Empty if the run is complete. */
export function describeWaits(threads: readonly Thread[], buses: readonly Bus[]): string[] {
  const waits: string[] = [];
  for (const bus of buses) {
    for (const port of bus.ports.filter((port) => port.outstanding)) {
      waits.push(`${port.initiator.name} waits for ${bus.name}, which it requested in cycle ${port.requestCycle}`);
    }
  }
  for (const { plan, blockedOn: channel, need } of threads) {
    if (channel === undefined) continue;
    const other = need === 'data' ? channel.sender : channel.receiver;
    const action = need === 'data' ? 'send on' : 'free a buffer of';
    const ended = other.done ? ', but that thread has ended' : '';
    waits.push(`${plan.name} waits for ${other.plan.name} to ${action} ${channel.name}${ended}`);
  }
  return waits;
}
