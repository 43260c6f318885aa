#!/usr/bin/env node
import { existsSync } from 'node:fs';
import { BUNDLE, runBundle } from './bundled';

/** These start the server, whose packages must share one copy of Nest with it. They run for long anyway. */
const SERVING: readonly string[] = ['serve', 'demo'];

const isBundled = !SERVING.includes(process.argv[2] ?? '') && !process.env['INDEX_LEDGER_DEBUG'] && existsSync(BUNDLE);
if (isBundled) runBundle();
else void import('./program');
