import 'reflect-metadata';
import { CommandFactory } from 'nest-commander';
import { VERSION } from '#operations';
import { CliModule } from './cli.module';
import { protectNegativeNumbers } from './commands/correct.command';
import { reportFailure } from './failure';

function rethrow(error: Error): never {
  throw error;
}

// Once nobody reads the output, there is nothing left to do. Whatever was stored is durable by the time it is printed.
process.stdout.on('error', (error) => process.exit(reportFailure(error)));
process.stderr.on('error', () => undefined);
// Without a listener, a write past a file-size limit would end the process, with no word of why.
process.on('SIGXFSZ', () => undefined);
// The help names the program after its file.
process.argv = [process.execPath, 'index-ledger', ...protectNegativeNumbers(process.argv.slice(2))];

CommandFactory.run(CliModule, {
  version: VERSION,
  logger: false,
  abortOnError: false,
  errorHandler: rethrow,
  serviceErrorHandler: rethrow,
}).catch((error: unknown) => {
  process.exitCode = reportFailure(error);
});
