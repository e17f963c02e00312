// Makes modules of the source files that are not TypeScript, for both the build and the tests.
import fs from 'node:fs';
import loadWabt from 'wabt';

export const LOADED_FILES = /\.(proto|wat|c|h)$/;

export async function moduleSource(file) {
  const text = fs.readFileSync(file, 'utf8');
  if (file.endsWith('.proto')) return `export default ${JSON.stringify(text.replace(/\s*\/\/.*/g, ''))};`;
  if (!file.endsWith('.wat')) return `export default ${JSON.stringify(text)};`;
  const parsed = (await loadWabt()).parseWat(file, text);
  parsed.validate();
  return `export default Uint8Array.of(${parsed.toBinary({}).buffer.join()});`;
}
