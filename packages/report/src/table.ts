/** Cells are set to the right, as numbers are, unless the column is `text`. */
export interface Column<Row> {
  readonly title: string;
  readonly text?: boolean;
  cell(row: Row): string;
}

export const count = (value: number): string => String(value).replace(/(?<!\.\d*)\B(?=(\d{3})+\b)/g, ',');
export const percent = (share: number, digits = 1): string => `${(100 * share).toFixed(digits)}%`;
export const signedPercent = (share: number | null): string =>
  share === null ? '-' : `${share > 0 ? '+' : ''}${percent(share, 2)}`;

/** Keeps a user's text from moving the cursor or changing the terminal. */
export const printable = (text: string): string =>
  text.replace(/\p{Cc}/gu, (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, '0')}`);

export function table<Row>(rows: readonly Row[], columns: readonly Column<Row>[]): string {
  const lines = [
    columns.map(({ title }) => title),
    ...rows.map((row) => columns.map(({ cell }) => printable(cell(row)))),
  ];
  const widths = columns.map((_, index) => lines.reduce((most, line) => Math.max(most, line[index].length), 0));
  const pad = (cell: string, index: number): string =>
    columns[index].text ? cell.padEnd(widths[index]) : cell.padStart(widths[index]);
  return lines.map((line) => line.map(pad).join('  ').trimEnd()).join('\n');
}

/** Breaks text at spaces into indented lines of at most 80 columns. */
export function wrap(text: string, indent: number): string {
  const lines = text.match(new RegExp(`\\S(?:.{0,${78 - indent}}\\S)?(?=\\s|$)|\\S+`, 'g')) ?? [];
  return lines.map((line) => ' '.repeat(indent) + line).join('\n');
}
