export { modelsText } from './models-text.ts';
export { comparisonText, runText } from './run-text.ts';
export { type Column, count, percent, printable, table } from './table.ts';
export { transactionCsv } from './transaction-csv.ts';
export { VcdWriter } from './vcd.ts';
