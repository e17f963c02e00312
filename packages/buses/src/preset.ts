import type { Model, Parameters } from '@tracebus/kernel';

/** A model under another name, with other defaults. */
export function preset<M extends Model>(
  model: M,
  changes: Pick<Model, 'name' | 'description'> & Partial<M>,
  defaults: Readonly<Record<string, unknown>>,
): M {
  const parameters = Object.entries(model.parameters ?? {}).map(([key, parameter]) => [
    key,
    key in defaults ? { ...parameter, default: defaults[key] } : parameter,
  ]);
  return { ...model, ...changes, parameters: Object.fromEntries(parameters) as Parameters };
}
