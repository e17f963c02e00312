// The second-level arbiter and splitter control of Lu and Koh's split bus, as pure functions.

export interface Route {
  readonly from: number;
  readonly to: number;
}

export const lowOf = ({ from, to }: Route): number => Math.min(from, to);
export const highOf = ({ from, to }: Route): number => Math.max(from, to);

export const Splitter = { Isolated: 0, Forward: 1, Backward: 2 } as const;

/**
 * The requests that can go beside the winner. Every other segment nominates its shortest; going outward from the
 * winner, a nominee is granted if it lies wholly beyond what has been granted.
 */
export function compatibleWith<Request extends Route>(winner: Route, requests: readonly Request[]): Request[] {
  const nominees: (Request | undefined)[] = [];
  for (const request of requests) {
    const rival = nominees[request.from];
    if (rival === undefined || highOf(request) - lowOf(request) < highOf(rival) - lowOf(rival))
      nominees[request.from] = request;
  }
  const granted: Request[] = [];
  for (let segment = winner.from + 1, highest = highOf(winner); segment < nominees.length; segment++) {
    const nominee = nominees[segment];
    if (nominee === undefined || lowOf(nominee) <= highest) continue;
    granted.push(nominee);
    highest = highOf(nominee);
  }
  for (let segment = winner.from - 1, lowest = lowOf(winner); segment >= 0; segment--) {
    const nominee = nominees[segment];
    if (nominee === undefined || highOf(nominee) >= lowest) continue;
    granted.push(nominee);
    lowest = lowOf(nominee);
  }
  return granted;
}

/** How the splitter after each segment is set for the requests. For the responses, forward and backward swap. */
export function splitterControl(granted: readonly Route[], segments: number) {
  const all = Array.from({ length: segments }, (_, segment) => segment);
  const maxSeg = all.map((segment) => Math.max(...granted.filter(({ from }) => from <= segment).map(highOf)));
  const minSeg = all.map((segment) => Math.min(...granted.filter(({ from }) => from >= segment).map(lowOf)));
  const splitters = all.slice(0, -1).map((segment) => {
    if (maxSeg[segment] > segment) return Splitter.Forward;
    return minSeg[segment + 1] <= segment ? Splitter.Backward : Splitter.Isolated;
  });
  return { maxSeg, minSeg, splitters };
}
