import type { Program } from '../program.ts';

/** The context with no call in it. */
export const ROOT = 0;
export const NO_CONTEXT = -1;

/** Calls are folded into states up to this depth, and until there are this many states. */
const MAX_CONTEXT_DEPTH = 6;
const CONTEXT_STATE_BUDGET = 1 << 15;

/**
 * Numbers the states of a table-driven walk. A state is a place in the graph together with a context, the innermost
 * open calls, so that most returns are known in advance. A place is an edge about to be passed or, counting on from
 * the last edge, a node just arrived at.
 */
export class States {
  readonly place: number[] = [];
  readonly context: number[] = [];
  /** By context: the context of the caller, and the edge by which it goes on. */
  readonly caller: number[] = [NO_CONTEXT];
  readonly returnEdge: number[] = [-1];
  private readonly statesByContext: Map<number, number>[] = [new Map()];
  private readonly calleesByContext: Map<number, number>[] = [new Map()];

  constructor(private readonly program: Program) {}

  at(context: number, place: number): number {
    let state = this.statesByContext[context].get(place);
    if (state === undefined) {
      state = this.place.push(place) - 1;
      this.context.push(context);
      this.statesByContext[context].set(place, state);
    }
    return state;
  }

  atNode(context: number, node: number): number {
    return this.at(context, this.program.edges.length + node);
  }

  /** The context inside a call, or `NO_CONTEXT` if that call has to go on the walker's stack. */
  enter(context: number, returnEdge: number): number {
    let callee = this.calleesByContext[context].get(returnEdge);
    if (callee === undefined) {
      callee = this.canFold(context, returnEdge) ? this.addContext(context, returnEdge) : NO_CONTEXT;
      this.calleesByContext[context].set(returnEdge, callee);
    }
    return callee;
  }

  /** Recursion is left to the stack: folding it would multiply the states at every level. */
  private canFold(context: number, returnEdge: number): boolean {
    const { edges } = this.program;
    let depth = 0;
    for (let outer = context; outer !== ROOT; outer = this.caller[outer]) {
      if (edges[this.returnEdge[outer]].function === edges[returnEdge].function) return false;
      depth++;
    }
    return depth < MAX_CONTEXT_DEPTH && this.place.length + this.caller.length < CONTEXT_STATE_BUDGET;
  }

  private addContext(caller: number, returnEdge: number): number {
    this.returnEdge.push(returnEdge);
    this.statesByContext.push(new Map());
    this.calleesByContext.push(new Map());
    return this.caller.push(caller) - 1;
  }
}
