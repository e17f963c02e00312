// Files as version 1 of each format stored them, with the results they gave. Only a corrected result may be rewritten.
import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { tracebusJson } from './support/command.ts';
import { scratchDirectory } from './support/toolchain.ts';

const scratch = scratchDirectory();
const cwd = path.join(import.meta.dirname, 'fixtures/formats/1');

test.each([
  ['traffic', 'run traffic.yaml'],
  ['tasks', 'run tasks.yaml'],
  ['sequential', 'run sequential.tbt --system system.yaml'],
  ['retimed', 'run sequential.tbt --cpu cpu.yaml'],
  ['threads', 'run threads.tbt --system partition.yaml'],
  ['addresses', 'run addresses.tbt --cpu cpu.yaml --diagnose'],
  ['suite', 'bench suite.yaml'],
  ['space', 'explore space.yaml'],
  ['inspection', 'inspect threads.tbt'],
])('%s: "%s" still gives every field that it gave', (name, command) => {
  const stored = JSON.parse(fs.readFileSync(path.join(cwd, `${name}.result.json`), 'utf8'));
  const places = name === 'space' ? ['-o', scratch.directory, '--store', scratch.directory] : [];
  expect(tracebusJson([...command.split(' '), ...places], { cwd })).toMatchObject(stored);
});
