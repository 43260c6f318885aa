import { closeSync, constants, copyFileSync, fsyncSync, linkSync, openSync } from 'node:fs';
import { dirname } from 'node:path';

function sync(path: string, flags: string): void {
  const descriptor = openSync(path, flags);
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** Gives a finished file a second name, which outlasts a power cut. Unlike a rename, it fails if the name is taken. */
export function nameDurably(finished: string, name: string): void {
  try {
    linkSync(finished, name);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EEXIST') throw error;
    // Memory sticks and some network drives have no hard links.
    copyFileSync(finished, name, constants.COPYFILE_EXCL);
  }
  sync(name, 'r+');
  try {
    sync(dirname(name), 'r');
  } catch {
    // Not every system lets a folder be synced.
  }
}
