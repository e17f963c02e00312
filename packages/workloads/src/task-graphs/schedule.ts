import { InputError, MinHeap } from '@tracebus/kernel';
import { MAX_THREADS } from '../workload.ts';
import type { TaskGraph, Topology } from './graph.ts';

/** An instance is one run of a task: its iteration times the number of tasks, plus the task. */
export interface Schedule {
  readonly peNames: readonly string[];
  /** By PE: its instances, in order. */
  readonly orders: readonly (readonly number[])[];
}

export function releaseCycle({ tasks, periodCycles }: TaskGraph, instance: number): number {
  return (tasks[instance % tasks.length].release ?? 0) + (periodCycles ?? 0) * Math.floor(instance / tasks.length);
}

/** The order that the file gives, repeated for as many iterations as are wanted. */
function storedSchedule(graph: TaskGraph, topology: Topology, iterations: number): Schedule {
  const { tasks, edges, homes } = graph;
  const placeOf = (instance: number): number => {
    const iteration = Math.floor(instance / tasks.length);
    return (
      Math.floor(iteration / graph.iterations) * 2 ** 31 +
      (tasks[instance % tasks.length].order as number[])[iteration % graph.iterations]
    );
  };
  const places = Float64Array.from({ length: tasks.length * iterations }, (_, instance) => placeOf(instance));
  const orders = homes.map((): number[] => []);
  for (let instance = 0; instance < places.length; instance++) {
    const { home, name } = tasks[instance % tasks.length];
    orders[home].push(instance);
    // Across PEs a wrong order shows as a deadlock. Within one, nothing would notice.
    for (const edge of topology.inputs[instance % tasks.length]) {
      const { from } = edges[edge];
      if (tasks[from].home !== home || places[instance - (instance % tasks.length) + from] < places[instance]) continue;
      throw new InputError(
        `${graph.name}: task ${name} is ordered before task ${tasks[from].name}, whose result it needs`,
      );
    }
  }
  return { peNames: homes, orders: orders.map((order) => order.sort((a, b) => places[a] - places[b])) };
}

/** PEs that can stand in for each other, and the instances that are ready for them. */
interface Pool {
  readonly name: (copy: number) => string;
  readonly capacity: number;
  readonly pes: number[];
  readonly free: MinHeap;
  readonly ready: MinHeap;
}

/**
 * Highest level first: a free PE takes the ready task of the earliest iteration with the longest path still ahead of it.
 * Messages are taken to be free, but a task prefers the PE that sends it the most.
 */
class ListScheduler {
  private readonly peNames: string[] = [];
  private readonly orders: number[][] = [];
  private readonly busy: boolean[] = [];
  private readonly peOf: Int32Array;
  private readonly unmet: Int32Array;
  private readonly levels: Float64Array;
  private readonly highestLevel: number;
  /** Twice an instance for its end, and one more for its release. */
  private readonly events = new MinHeap();
  private readonly stirred = new Set<Pool>();

  constructor(
    private readonly graph: TaskGraph,
    private readonly topology: Topology,
    private readonly iterations: number,
    private readonly pools: readonly Pool[],
  ) {
    const { tasks, edges } = graph;
    this.peOf = new Int32Array(tasks.length * iterations);
    this.unmet = this.peOf.map(
      (_, instance) =>
        topology.inputs[instance % tasks.length].filter((edge) => edges[edge].distance * tasks.length <= instance)
          .length,
    );
    this.levels = new Float64Array(tasks.length);
    for (const task of topology.order.toReversed()) {
      const after = topology.outputs[task].reduce(
        (most, edge) => Math.max(most, edges[edge].distance === 0 ? this.levels[edges[edge].to] : 0),
        0,
      );
      this.levels[task] = tasks[task].cycles[0] + after;
    }
    this.highestLevel = this.levels.reduce((a, b) => Math.max(a, b), 0);
    for (const pool of pools)
      do this.addPe(pool);
      while (pool.pes.length < pool.capacity && pool.capacity !== Infinity);
  }

  run(): Schedule {
    const { events, graph } = this;
    for (const [instance, unmet] of this.unmet.entries())
      if (unmet === 0) events.push(releaseCycle(graph, instance), 2 * instance + 1);
    while (events.size > 0) {
      const now = events.firstKey();
      while (events.firstKey() === now) {
        const event = events.pop();
        if (event % 2 === 1) this.release(event >> 1);
        else this.end(event >> 1, now);
      }
      for (const pool of this.stirred) this.dispatch(pool, now);
      this.stirred.clear();
    }
    return { peNames: this.peNames, orders: this.orders };
  }

  private poolOf(instance: number): Pool {
    const { tasks } = this.graph;
    return this.pools[this.pools.length === 1 ? 0 : tasks[instance % tasks.length].home];
  }

  private addPe(pool: Pool): void {
    const pe = this.peNames.push(pool.name(pool.pes.length)) - 1;
    this.orders.push([]);
    this.busy.push(false);
    pool.pes.push(pe);
    pool.free.push(pe, pe);
  }

  private release(instance: number): void {
    const { length } = this.graph.tasks;
    const pool = this.poolOf(instance);
    pool.ready.push(Math.floor(instance / length) * (this.highestLevel + 1) - this.levels[instance % length], instance);
    this.stirred.add(pool);
  }

  private end(instance: number, now: number): void {
    const { tasks, edges } = this.graph;
    const [pool, pe, task] = [this.poolOf(instance), this.peOf[instance], instance % tasks.length];
    this.busy[pe] = false;
    pool.free.push(pe, pe);
    this.stirred.add(pool);
    for (const edge of this.topology.outputs[task]) {
      const next = instance - task + edges[edge].distance * tasks.length + edges[edge].to;
      if (next < tasks.length * this.iterations && --this.unmet[next] === 0)
        this.events.push(Math.max(now, releaseCycle(this.graph, next)), 2 * next + 1);
    }
  }

  private dispatch(pool: Pool, now: number): void {
    const { tasks } = this.graph;
    const { free, ready } = pool;
    while (ready.size > 0) {
      // A PE that was taken for its data is still in the heap.
      while (free.size > 0 && this.busy[free.firstId()]) free.pop();
      if (free.size === 0 && (pool.capacity !== Infinity || this.peNames.length === MAX_THREADS)) return;
      if (free.size === 0) this.addPe(pool);
      const instance = ready.pop();
      const { cycles } = tasks[instance % tasks.length];
      const pe = (this.pools.length === 1 ? this.mainSender(instance) : undefined) ?? free.pop();
      this.busy[pe] = true;
      this.peOf[instance] = pe;
      this.orders[pe].push(instance);
      this.events.push(now + cycles[Math.floor(instance / tasks.length) % cycles.length], 2 * instance);
    }
  }

  /** The free PE that sends the instance its largest message. */
  private mainSender(instance: number): number | undefined {
    const { tasks, edges } = this.graph;
    const task = instance % tasks.length;
    let best: number | undefined;
    let mostBytes = 0;
    for (const edge of this.topology.inputs[task]) {
      const { from, distance, bytes } = edges[edge];
      const pe = this.peOf[instance - task - distance * tasks.length + from];
      if (pe !== undefined && !this.busy[pe] && bytes[0] > mostBytes) [best, mostBytes] = [pe, bytes[0]];
    }
    return best;
  }
}

/** A mapped graph keeps its PEs. Any other is scheduled on `pes`, or by default on as many as it can use, up to `maxPes`. */
export function schedule(
  graph: TaskGraph,
  topology: Topology,
  iterations: number,
  pes: number | undefined,
  maxPes: number,
): Schedule {
  if (graph.tasks[0]?.order !== undefined) return storedSchedule(graph, topology, iterations);
  const pool = (name: Pool['name'], capacity: number): Pool => ({
    name,
    capacity,
    pes: [],
    free: new MinHeap(),
    ready: new MinHeap(),
  });
  const grows = graph.overlaps === true && maxPes === MAX_THREADS;
  const byHome = graph.mapped || (pes === undefined && graph.homes.length <= maxPes);
  const pools = byHome
    ? graph.homes.map((home) => pool((copy) => (copy === 0 ? home : `${home}#${copy + 1}`), grows ? Infinity : 1))
    : [pool((copy) => `pe${copy}`, pes ?? maxPes)];
  return new ListScheduler(graph, topology, iterations, pools).run();
}
