import { runCommandLine } from './command-line.ts';

// A reader such as `head` that has seen enough is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code === 'EPIPE') process.exit();
  process.stderr.write(`tracebus: standard output: ${error.message}\n`);
  process.exit(2);
});

void runCommandLine(process.argv.slice(2)).then((status) => {
  process.exitCode = status;
});
