import type { Blob, Pool } from './jobs.ts';

/** Keeps each thread's next jobs ready while the last one's answer is on its way. */
const JOBS_PER_THREAD = 4;

/** What each thread is started with. */
export interface ThreadData {
  readonly blobs: ReadonlyMap<string, Blob>;
  /** Holds further blobs, under their hashes. */
  readonly directory?: string;
  readonly pluginFiles: readonly string[];
}

/** `script` is a module whose default export answers a job. */
export async function threadPool(script: URL, threads: number, workerData: ThreadData): Promise<Pool> {
  const { Piscina } = await import('piscina');
  const piscina = new Piscina({
    filename: script.href,
    minThreads: threads,
    maxThreads: threads,
    concurrentTasksPerWorker: 2,
    workerData,
    recordTiming: false,
  });
  // A job's own promise reports a thread that dies under it.
  piscina.on('error', () => {});
  return { capacity: JOBS_PER_THREAD * threads, run: (_, job) => piscina.run(job), close: () => piscina.destroy() };
}
