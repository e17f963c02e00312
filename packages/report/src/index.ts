export { comparisonText } from './comparison-text.ts';
export { modelsText } from './models-text.ts';
export { countsText, runText } from './run-text.ts';
export { suiteCsv, suiteMarkdown, suiteText } from './suite-tables.ts';
export { type Column, count, percent, printable, table } from './table.ts';
export { transactionCsv } from './transaction-csv.ts';
export { VcdWriter } from './vcd.ts';
