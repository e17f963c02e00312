import { createHash, randomUUID } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import type { Redis } from 'ioredis';
import { isHash, type Job, type Manifest, type Pool } from '../jobs.ts';
import { blobKey, type Connection, QUEUE } from './connection.ts';

/** A job whose worker has been silent this long goes to another. Simulations run on other threads, and cannot delay the renewal. */
const LOCK_MS = 4000;
const MAX_WORKER_DEATHS = 10;

async function download(redis: Redis, hash: unknown, directory: string): Promise<string> {
  if (!isHash(hash)) throw new Error('an input is not named by a hash');
  const file = path.join(directory, hash);
  if (fs.existsSync(file)) return file;
  const draft = `${file}.${randomUUID()}.tmp`;
  const check = createHash('sha256');
  try {
    for (let index = 0; ; index++) {
      const piece = await redis.lindexBuffer(blobKey(hash), index);
      if (piece === null) break;
      check.update(piece);
      await fs.promises.appendFile(draft, piece);
    }
    if (check.digest('hex') !== hash) throw new Error(`input ${hash} is missing from Redis, or damaged`);
    fs.renameSync(draft, file);
    return file;
  } finally {
    fs.rmSync(draft, { force: true });
  }
}

/** Answers jobs from Redis on a pool of threads until `stop` resolves. Inputs are kept in `directory`. */
export async function serve(
  { redis, lost }: Connection,
  pool: Pool,
  directory: string,
  stop: Promise<void>,
): Promise<void> {
  const { Worker } = await import('bullmq');
  const fetched = new Map<string, Promise<void>>();
  const fetchInputs = async (hash: string): Promise<void> => {
    const { files }: Manifest = JSON.parse(fs.readFileSync(await download(redis, hash, directory), 'utf8'));
    for (const file of Object.values(files)) await download(redis, file, directory);
  };
  const worker = new Worker<Job>(
    QUEUE,
    async ({ id = '', data: job }) => {
      if (!fetched.has(job.inputs)) fetched.set(job.inputs, fetchInputs(job.inputs));
      await fetched.get(job.inputs)?.catch((error) => {
        fetched.delete(job.inputs);
        throw error;
      });
      return pool.run(id, job);
    },
    {
      connection: redis,
      concurrency: pool.capacity,
      lockDuration: LOCK_MS,
      stalledInterval: LOCK_MS / 2,
      maxStalledCount: MAX_WORKER_DEATHS,
    },
  );
  // The connection reports its own loss.
  worker.on('error', () => {});
  try {
    await Promise.race([lost, stop.then(() => worker.close())]);
  } finally {
    void worker.close(true).catch(() => {});
    redis.disconnect();
  }
}
