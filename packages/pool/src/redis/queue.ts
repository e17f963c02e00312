import { randomUUID } from 'node:crypto';
import { InputError } from '@tracebus/kernel';
import type { Redis } from 'ioredis';
import { type Answer, type Blob, type Inputs, type Pool, piecesOf } from '../jobs.ts';
import { blobKey, connect, QUEUE } from './connection.ts';

const KEEP_SECONDS = 24 * 3600;
const KEPT_JOBS = 100_000;
/** Enough for a few hundred threads. */
const JOBS_UNDER_WAY = 1024;
const LONELY_MS = 3000;

/** A blob is a list of pieces, which appears whole or not at all. */
async function upload(redis: Redis, hash: string, blob: Blob): Promise<void> {
  if (await redis.expire(blobKey(hash), 7 * KEEP_SECONDS)) return;
  const draft = `${blobKey(hash)}:${randomUUID()}`;
  await redis
    .multi()
    .rpush(draft, '')
    .expire(draft, 7 * KEEP_SECONDS)
    .exec();
  for (const piece of piecesOf(blob)) await redis.rpush(draft, Buffer.from(piece));
  await redis.rename(draft, blobKey(hash));
}

/** Jobs are known to Redis by their ids, so one that an earlier coordinator queued is not done twice. */
export async function redisPool(url: string, inputs: Inputs, note: (message: string) => void): Promise<Pool> {
  const { redis, address, lost } = await connect(url);
  const { Queue, QueueEvents } = await import('bullmq');
  const queue = new Queue(QUEUE, { connection: redis });
  const events = new QueueEvents(QUEUE, { connection: redis });
  const waiting = new Set<(error: Error) => void>();
  // The connection reports its own loss.
  queue.setMaxListeners(0).on('error', () => {});
  events.setMaxListeners(0).on('error', () => {});
  let failure: Error | undefined;
  lost.catch((error) => {
    failure = error;
    for (const reject of waiting) reject(error);
  });
  /** Not `Promise.race`, which would keep every result alive on the promise that never settles. */
  const guarded = <T>(work: Promise<T>): Promise<T> =>
    new Promise((resolve, reject) => {
      if (failure !== undefined) reject(failure);
      waiting.add(reject);
      work
        .then(resolve, (error) => reject(new InputError(`Redis at ${address}: ${error.message}`)))
        .finally(() => waiting.delete(reject));
    });
  const lonely = setTimeout(async () => {
    if ((await queue.getWorkersCount().catch(() => 1)) === 0)
      note(`waiting for a "tracebus worker" to connect to ${address}`);
  }, LONELY_MS);
  const close = async (): Promise<void> => {
    clearTimeout(lonely);
    if (failure === undefined) await guarded(Promise.allSettled([events.close(), queue.close()])).catch(() => {});
    else void events.disconnect().catch(() => {});
    redis.disconnect();
  };
  try {
    await guarded(events.waitUntilReady());
    for (const [hash, blob] of inputs.blobs) await guarded(upload(redis, hash, blob));
  } catch (error) {
    await close();
    throw error;
  }

  const run = async (...[id, job]: Parameters<Pool['run']>): Promise<Answer> => {
    const queued = await queue.add('job', job, {
      jobId: `j${id}`,
      removeOnComplete: { age: KEEP_SECONDS, count: KEPT_JOBS },
    });
    // One worker's refusal must not stand in the way of a later search with better workers.
    const answer: Answer = await queued
      .waitUntilFinished(events)
      .catch(({ message }) => ({ error: { name: 'InputError', message: `a worker failed: ${message}` } }));
    if ('error' in answer) await queued.remove().catch(() => {});
    return answer;
  };
  return { capacity: JOBS_UNDER_WAY, run: (id, job) => guarded(run(id, job)), close };
}
