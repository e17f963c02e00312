import {
  type ArbiterFactory,
  type BusContext,
  type BusModel,
  InputError,
  type Interconnect,
  type Parameter,
  type Parameters,
  type Values,
} from '@tracebus/kernel';
import { Document, field, type Path, unknownName } from '@tracebus/workloads';
import * as z from 'zod/mini';
import type { Registry } from './registry.ts';

/** `model`, `model:key=value,key=value`, or the same as a mapping with a `model` key. */
export type BusSpec = string | Readonly<Record<string, unknown>>;

/** A bus with its parameters checked. What it leaves undefined, the system decides. */
export interface BusChoice {
  readonly model: BusModel;
  readonly values: Values<Parameters>;
  readonly name: string | undefined;
  readonly widthBytes: number | undefined;
  readonly clockHz: number | undefined;
  create(context: BusContext): Interconnect;
}

const commonFields = field.optional({
  model: field.name(),
  name: field.name(),
  width: field.powerOfTwoSize(1, 1024),
  clock: field.frequency(),
});

/** On a command line a list is `1/2/3` or `[1,2,3]`. */
function listOf<Item extends z.ZodMiniType>(item: Item) {
  const split = (value: unknown) =>
    typeof value === 'string' ? value.replace(/^\[(.*)\]$/, '$1').split(/[/,]/) : value;
  return z.pipe(
    z.transform((value: unknown) => (typeof value === 'number' ? [value] : split(value))),
    field.list(item, 1) as z.ZodMiniType,
  );
}

function schemaOf(parameter: Parameter): z.ZodMiniType {
  switch (parameter.type) {
    case 'integer':
      return field.integer(parameter.minimum, parameter.maximum);
    case 'number':
      return field.real(parameter.minimum, parameter.maximum);
    case 'integers':
      return listOf(field.integer(parameter.minimum, parameter.maximum));
    case 'numbers':
      return listOf(field.real(parameter.minimum, parameter.maximum));
    case 'boolean':
      return field.flag();
    case 'choice':
      return field.choice(parameter.choices);
    case 'arbiter':
      return field.name();
  }
}

function splitSpec(text: string, fail: (cause: string) => never): Record<string, string> {
  const [model, settings] = text.split(/:(.*)/s);
  const entries = new Map([['model', model.trim()]]);
  // A comma inside brackets belongs to a list.
  for (const setting of settings?.match(/(?:\[[^\]]*\]|[^,])+/g) ?? []) {
    const [key, value] = setting.split(/=(.*)/s).map((part) => part.trim());
    if (value === undefined) fail(`expected key=value, not "${key}"; write a list as 1/2/3`);
    if (entries.has(key)) fail(`"${key}" is given twice`);
    entries.set(key, value);
  }
  return Object.fromEntries(entries);
}

/** Checks a bus spec that stands at `path` in a document. */
export function readBusSpec(spec: BusSpec, registry: Registry, document: Document, path: Path): BusChoice {
  const given = typeof spec === 'string' ? splitSpec(spec, (cause) => document.fail(path, cause)) : spec;
  const lookUp = <M>(models: ReadonlyMap<string, M>, kind: string, key: string, fallback: string): M => {
    const name = document.read(field.name(), [...path, key], given[key] ?? fallback);
    return (
      models.get(name) ??
      document.fail(typeof spec === 'string' ? path : [...path, key], unknownName(kind, name, [...models.keys()]))
    );
  };
  const model = lookUp(registry.buses, 'bus model', 'model', 'shared');
  const arbiters = Object.entries(model.parameters ?? {}).flatMap(([key, parameter]) =>
    parameter.type === 'arbiter'
      ? [{ key, arbiter: lookUp(registry.arbiters, 'arbiter', key, parameter.default) }]
      : [],
  );

  const declared: Parameters = Object.assign(
    {},
    ...arbiters.map(({ arbiter }) => arbiter.parameters),
    model.parameters,
  );
  const shape = Object.fromEntries(Object.entries(declared).map(([key, parameter]) => [key, schemaOf(parameter)]));
  const checked = document.read(field.mapping({ ...field.optional(shape), ...commonFields }), path, given);
  const valuesOf = (parameters: Parameters = {}) =>
    Object.fromEntries(
      Object.entries(parameters).map(([key, parameter]) => [
        key,
        (checked as Record<string, unknown>)[key] ?? parameter.default,
      ]),
    ) as Values<Parameters>;
  const factories = arbiters.map(({ key, arbiter }): [string, ArbiterFactory] => [
    key,
    (context) => arbiter.create(context, valuesOf(arbiter.parameters)),
  ]);
  const values = { ...valuesOf(model.parameters), ...Object.fromEntries(factories) };

  return {
    model,
    values,
    name: checked.name,
    widthBytes: checked.width,
    clockHz: checked.clock,
    create(context) {
      try {
        return model.create(context, values);
      } catch (error) {
        // Some parameters can be checked only now that the masters are known.
        if (error instanceof InputError) document.fail(path, error.message);
        throw error;
      }
    },
  };
}

/** Checks a bus spec that stands alone, as on a command line. */
export function parseBusSpec(spec: BusSpec, registry: Registry): BusChoice {
  return readBusSpec(
    spec,
    registry,
    Document.of(spec, `bus ${typeof spec === 'string' ? spec : String(spec.model ?? 'shared')}`),
    [],
  );
}
