import { setFlagsFromString } from 'node:v8';

const FLAGS = [
  // Left to itself V8 lets the heap grow to four times what is in use.
  '--heap-growing-percent=50',
  // It would take objects for long-lived because the first of their kind were.
  '--no-allocation-site-pretenuring',
  // These collections are over before another thread could help.
  '--no-parallel-scavenge',
];

/** For a command that makes much garbage and keeps little. */
export function keepHeapSteady(): void {
  for (const flag of FLAGS) setFlagsFromString(flag);
}
