const [TAB, SPACE, QUOTE, COMMA, ZERO, SEMICOLON, LOWER_A, LOWER_X] = [9, 32, 34, 44, 48, 59, 97, 120];
const TO_LOWER = 32;

/** What a number reads as if there is none, or it is past 2^53. */
export const NO_NUMBER = -1;

/** Reads the fields of one line in place, since splitting would take most of the time of a long trace. */
export class Scanner {
  private text = '';
  private at = 0;
  private end = 0;

  load(text: string, from: number, to: number): void {
    this.text = text;
    this.at = from;
    this.end = to;
    this.skipSeparators();
  }

  atEnd(): boolean {
    return this.at >= this.end;
  }

  startsWith(prefix: string): boolean {
    return this.text.startsWith(prefix, this.at);
  }

  matches(pattern: RegExp): boolean {
    return pattern.test(this.text.slice(this.at, this.end));
  }

  word(): string {
    const from = this.at;
    while (!this.atEnd() && !this.atSeparator()) this.at++;
    const word = this.text.slice(from, this.at);
    this.skipSeparators();
    return word;
  }

  /** In base 16 it may start with `0x`. */
  number(base: 10 | 16): number {
    const { text, end } = this;
    if (base === 16 && this.hasHexPrefix()) this.at += 2;
    let value = 0;
    let { at } = this;
    for (; at < end; at++) {
      const code = text.charCodeAt(at);
      const letter = (code | TO_LOWER) - LOWER_A;
      const digit = code >= ZERO && code <= ZERO + 9 ? code - ZERO : letter >= 0 ? letter + 10 : base;
      if (digit >= base) break;
      value = value * base + digit;
    }
    const empty = at === this.at;
    this.at = at;
    if (empty || value > Number.MAX_SAFE_INTEGER || !(at === end || this.atSeparator())) return NO_NUMBER;
    this.skipSeparators();
    return value;
  }

  hasHexPrefix(): boolean {
    return this.text.charCodeAt(this.at) === ZERO && (this.text.charCodeAt(this.at + 1) | TO_LOWER) === LOWER_X;
  }

  private atSeparator(): boolean {
    const code = this.text.charCodeAt(this.at);
    return code === SPACE || code === TAB || code === COMMA || code === SEMICOLON || code === QUOTE;
  }

  private skipSeparators(): void {
    while (this.at < this.end && this.atSeparator()) this.at++;
  }
}
