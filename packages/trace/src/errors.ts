/** A trace is damaged, inconsistent or too new. The message names it and says why. */
export class TraceError extends Error {
  override readonly name = 'TraceError';

  constructor(trace: string, cause: string) {
    super(`${trace}: ${cause}`);
  }
}
