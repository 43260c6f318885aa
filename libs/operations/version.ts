import { readFileSync } from 'node:fs';

export const VERSION = (
  JSON.parse(readFileSync(require.resolve('index-ledger/package.json'), 'utf8')) as { version: string }
).version;
