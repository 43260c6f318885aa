import { setFlagsFromString } from 'node:v8';

/**
 * For a command that makes much garbage and keeps little. Left to itself V8 lets the heap grow to four times what is in
 * use, and wakes other threads for collections that are over before those can help.
 */
export function keepHeapSteady(): void {
  setFlagsFromString('--heap-growing-percent=100');
  setFlagsFromString('--no-parallel-scavenge');
}
