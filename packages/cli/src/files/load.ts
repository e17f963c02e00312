import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { InputError } from '@tracebus/kernel';
import { checkPlugin, isFileName, type Plugin, PRESETS, System } from '@tracebus/system';
import { looksLikeTrace, readTrace, TraceFileWriter } from '@tracebus/trace';
import {
  builtInCpu,
  type Cpu,
  detectDialect,
  type GraphWorkload,
  MEMORY_TRACE_FORMATS,
  MemoryTrace,
  mayBeMemoryTrace,
  readCacheSpec,
  readCpu,
  readTextWorkload,
  TEXT_FORMATS,
  type TextOptions,
  TraceWorkload,
  type TraceWorkloadOptions,
  type Traffic,
  unknownCpu,
  unknownName,
} from '@tracebus/workloads';
import { openRaw, readDocument, readText, unpacked, zlibCodec } from './input.ts';
import { writeOutput } from './output.ts';
import { headOf, streamOf } from './stream.ts';
import { onFile } from './system-error.ts';
import { readNetlist } from './verilog.ts';

export const FORMATS = ['trace', ...Object.keys(TEXT_FORMATS), ...MEMORY_TRACE_FORMATS];

export interface LoadOptions extends TraceWorkloadOptions, TextOptions {
  /** If left out, the content decides. */
  readonly format?: string | undefined;
  /** For a memory trace: a cache to pass it through, such as `size=8KiB,ways=4,line=16`. */
  readonly cache?: string | undefined;
}

export function saveTrace({ trace }: TraceWorkload, file: string): void {
  writeOutput(file, (draft) => new TraceFileWriter(draft, zlibCodec).copy(trace));
}

/** Reads a trace, a traffic file, a task graph or a memory trace. */
export function loadWorkload(
  file: string,
  options: LoadOptions = {},
): TraceWorkload | Traffic | GraphWorkload | MemoryTrace {
  const { format } = options;
  if (format !== undefined && !FORMATS.includes(format)) throw new InputError(unknownName('format', format, FORMATS));
  const raw = openRaw(file);
  const named = format !== undefined && MEMORY_TRACE_FORMATS.includes(format);
  if (
    raw.size > 0 &&
    (named || (format === undefined && !looksLikeTrace(raw) && mayBeMemoryTrace(headOf(raw), file)))
  ) {
    const dialect = detectDialect(streamOf(raw), format);
    const cache = options.cache === undefined ? undefined : readCacheSpec(options.cache);
    if (dialect !== undefined) return new MemoryTrace(streamOf(raw), dialect, cache);
  }
  const source = unpacked(raw);
  if (source.size === 0) throw new InputError(`${file}: the file is empty`);
  if (format === 'trace' || (format === undefined && (looksLikeTrace(source) || /\.tbt$/i.test(file)))) {
    return new TraceWorkload(readTrace(source, zlibCodec), options);
  }
  if (/\.c$/i.test(file) || String.fromCharCode(...source.read(0, Math.min(4, source.size))) === '\x7fELF') {
    throw new InputError(`${file}: this is a program; make a trace of it first, with "tracebus record"`);
  }
  return readTextWorkload(readText(source), file, format, options);
}

/** A preset by name, or a system file. */
export function loadSystem(file: string): System {
  if (Object.hasOwn(PRESETS, file) || !(isFileName(file) || /[/\\]/.test(file) || fs.existsSync(file)))
    return System.of(file);
  const beside = (name: string): string => (path.isAbsolute(name) ? name : path.join(path.dirname(file), name));
  return new System(readDocument(file), {
    document: (name) => readDocument(beside(name)),
    netlist: (name, top) => readNetlist(beside(name), top),
  });
}

/** A built-in CPU by name, or a CPU file. */
export function loadCpu(nameOrFile: string): Cpu {
  const builtIn = builtInCpu(nameOrFile);
  if (builtIn !== undefined) return builtIn;
  if (!isFileName(nameOrFile) && !fs.existsSync(nameOrFile)) throw new InputError(unknownCpu(nameOrFile));
  return readCpu(readDocument(nameOrFile));
}

type ImportModule = (url: string) => Promise<Record<string, unknown>>;
/** The command's launcher supplies its own. */
const { importModule = (url) => import(url) } = globalThis as { importModule?: ImportModule };

export async function loadPlugin(file: string): Promise<Plugin> {
  const url = pathToFileURL(onFile(file, () => fs.realpathSync(file))).href;
  const {
    default: exported,
    buses,
    arbiters,
  } = await importModule(url).catch((error: Error) => {
    throw new InputError(`${file}: the plug-in cannot be loaded: ${error.message}`);
  });
  return checkPlugin(exported ?? { buses, arbiters }, file);
}
