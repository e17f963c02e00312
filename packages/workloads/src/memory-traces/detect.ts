import { InputError } from '@tracebus/kernel';
import { DIALECTS, type Dialect } from './dialects.ts';
import { type ByteStream, Lines } from './lines.ts';

const SAMPLED_LINES = 1000;
const NOWHERE = { add() {}, addAt() {} };

/**
 * The dialect that reads furthest into a file, among those of `format` if that is given. Without one it is `undefined`
 * for a file that does not start as a memory trace.
 */
export function detectDialect(stream: ByteStream, format: string | undefined): Dialect | undefined {
  const lines = new Lines(stream);
  let fitting = DIALECTS.filter((dialect) => format === undefined || dialect.format === format);
  let read = 0;
  for (; read < SAMPLED_LINES && lines.advance(); read++) {
    const survivors = fitting.filter((dialect) => {
      lines.rewind();
      return dialect.parse(lines.scanner, NOWHERE);
    });
    if (survivors.length === 0) break;
    fitting = survivors;
  }
  if (format === undefined && read === 0) return undefined;
  const formats = [...new Set(fitting.map((dialect) => dialect.format))];
  if (formats.length === 1) return fitting[0];
  const flags = formats.map((name) => `--format ${name}`).join(' or ');
  throw new InputError(`${stream.name}: the content fits both ${formats.join(' and ')}; say which with ${flags}`);
}
