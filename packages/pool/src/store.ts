import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

export const defaultStoreDirectory = (): string =>
  path.join(process.env.XDG_CACHE_HOME || path.join(os.homedir(), '.cache'), 'tracebus');

/** Finished results by the hashes of their jobs, a line each. A line that a kill cut short is passed over. */
export class ResultStore {
  private readonly results = new Map<string, unknown>();
  private fd: number | undefined;

  /** If the file cannot be written, the search goes on without it, and `complain` says so once. */
  constructor(
    private readonly file: string,
    reads: boolean,
    private readonly complain: (message: string) => void,
  ) {
    this.attempt(() => {
      fs.mkdirSync(path.dirname(file), { recursive: true });
      this.fd = fs.openSync(file, 'a+');
      if (reads) for (const line of fs.readFileSync(this.fd, 'utf8').split('\n')) this.read(line);
      fs.writeSync(this.fd, '\n');
    });
  }

  get(id: string): unknown {
    return this.results.get(id);
  }

  put(id: string, value: unknown): void {
    const { fd } = this;
    if (fd !== undefined) this.attempt(() => fs.writeSync(fd, `${JSON.stringify([id, value])}\n`));
  }

  close(): void {
    if (this.fd !== undefined) fs.closeSync(this.fd);
    this.fd = undefined;
  }

  private read(line: string): void {
    try {
      const [id, value] = JSON.parse(line);
      this.results.set(id, value);
    } catch {
      // It will be simulated again.
    }
  }

  private attempt(work: () => void): void {
    try {
      work();
    } catch (error) {
      this.close();
      this.complain(
        `${this.file}: results cannot be kept (${(error as NodeJS.ErrnoException).code}), so this search could not resume`,
      );
    }
  }
}
