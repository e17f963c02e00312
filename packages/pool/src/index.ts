export {
  type Answer,
  type Blob,
  hashBlob,
  hashText,
  Inputs,
  isHash,
  type Job,
  type Manifest,
  type Pool,
} from './jobs.ts';
export { connect } from './redis/connection.ts';
export { redisPool } from './redis/queue.ts';
export { serve } from './redis/worker.ts';
export { defaultStoreDirectory, ResultStore } from './store.ts';
export { type ThreadData, threadPool } from './threads.ts';
