import { once } from 'node:events';
import type { Progress } from '#operations';

const CHUNK_CHARACTERS = 65_536;
const REDRAW_MS = 80;
const BAR_WIDTH = 24;

/** Users' text must not steer the terminal, nor reorder what is around it. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]|[\u202a-\u202e\u2066-\u2069]/gu, '\ufffd');
}

let drawnAt = 0;
let isDrawn = false;

function clearProgress(): void {
  if (isDrawn) process.stderr.write('\r\x1b[K');
  isDrawn = false;
}

/** Draws a bar on standard error, if that is a terminal. */
export function showProgress({ stage, done, total }: Progress): void {
  if (!process.stderr.isTTY || performance.now() - drawnAt < REDRAW_MS) return;
  drawnAt = performance.now();
  const share = total ? Math.min(1, done / total) : undefined;
  const filled = Math.round((share ?? 0) * BAR_WIDTH);
  const bar =
    share === undefined ? '…' : `${'█'.repeat(filled)}${'░'.repeat(BAR_WIDTH - filled)} ${Math.floor(share * 100)}%`;
  process.stderr.write(
    `\r\x1b[K${printable(stage).slice(0, Math.max(10, (process.stderr.columns || 80) - BAR_WIDTH - 8))} ${bar}`,
  );
  isDrawn = true;
}

/** Writes data to standard output, no faster than its reader takes it. */
export async function writeOut(pieces: Iterable<string>): Promise<void> {
  clearProgress();
  let chunk = '';
  const flush = async (): Promise<void> => {
    if (!process.stdout.write(chunk)) await once(process.stdout, 'drain');
    chunk = '';
  };
  for (const piece of pieces) {
    chunk += piece;
    if (chunk.length >= CHUNK_CHARACTERS) await flush();
  }
  await flush();
}

export function say(lines: readonly string[]): Promise<void> {
  return writeOut(lines.map((line) => `${printable(line)}\n`));
}

/** Warnings and notes go to standard error, apart from the data. */
export function warn(lines: readonly string[]): void {
  clearProgress();
  if (lines.length > 0) process.stderr.write(`${printable(lines.join('\n'))}\n`);
}
