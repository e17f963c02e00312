import { defineBridge } from '@tracebus/kernel';
import { ForwardingBridge } from './forwarding.ts';

export const ahbToApb = defineBridge({
  name: 'ahb-to-apb',
  description:
    "A word at a time. A read's setup cycle is the first of its data phase, so it takes 3 cycles with its address. " +
    'A write is latched, and whoever comes next gets wait states.',
  parameters: {
    registeredReads: { type: 'boolean', default: false, description: 'Read data is registered, which adds a cycle.' },
  },
  create: (context, { registeredReads }) =>
    new ForwardingBridge(context, {
      writeBufferBytes: context.near.widthBytes,
      requestCycles: 1,
      readRequestCycles: 0,
      // Unregistered data is returned within the enable cycle.
      responseCycles: registeredReads ? 0 : -1,
      maxBurstBeats: 1,
      stalls: true,
      deadlockProtocol: false,
    }),
});
