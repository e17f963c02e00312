export { type BusSpec, parseBusSpec } from './bus-spec.ts';
export { checkPlugin, type Plugin, Registry } from './registry.ts';
export { type SimulateOptions, simulate } from './simulate.ts';
export { isFileName, MAX_PES, System, type SystemFile } from './system-file.ts';
