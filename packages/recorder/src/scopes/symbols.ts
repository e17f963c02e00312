import type { Elf } from '../elf.ts';

/** include/tracebus.h names a scope's function with this, then the scope's name and a number. */
export const SCOPE_PREFIX = 'tracebus_thread_';

const SCOPE_SYMBOL = new RegExp(`^${SCOPE_PREFIX}([^.]+)_\\d+(\\.\\d+)?$`);

export const scopeName = (symbol: string): string | undefined => SCOPE_SYMBOL.exec(symbol)?.[1];

/** The names of a program's THREAD scopes, by the address of their code. */
export function findScopes({ functions }: Elf): Map<number, string> {
  return new Map(
    functions.flatMap(({ name, address }) => (SCOPE_SYMBOL.test(name) ? [[address, scopeName(name) as string]] : [])),
  );
}
