import { isObject, quoted, type SourceFile, wellFormed } from '#events';
import { VerificationFailure } from '#ledger';
import type { Commit } from './commit';

export function checkLine(position: number, line: unknown): void {
  if (!Number.isInteger(line) || (line as number) < 1)
    throw new VerificationFailure(
      position,
      'this event names no line of its source.',
      'a line from 1',
      quoted(line),
      'record',
    );
}

/** A stored list of files with only the fields that it may have, once it is seen to be one. */
export function filesOf(position: number, files: unknown, fewest: number): SourceFile[] {
  const isFile = (file: unknown): file is SourceFile =>
    isObject(file) && typeof file['name'] === 'string' && /^[0-9a-f]{64}$/.test(String(file['sha256']));
  if (Array.isArray(files) && files.length >= fewest && files.every(isFile))
    return files.map(({ name, sha256 }) => ({ name, sha256 }));
  throw new VerificationFailure(
    position,
    'this event does not name its files.',
    'a name and a SHA-256 for each',
    quoted(files),
    'record',
  );
}

/** A request brings files, which it names, and at most one list of facts. */
export function checkSources(commit: Commit, sources: Iterable<string>, files: readonly SourceFile[]): void {
  // Half a character is three replacement characters in SQLite's columns, and an escape in its JSON.
  const plain = (text: string): string => wellFormed(text).replace(/\ufffd+/g, '\ufffd');
  const names = new Set(files.map(({ name }) => plain(name)));
  const unnamed = [...new Set(sources)].filter((source) => !names.has(plain(source)));
  if (unnamed.length > 1)
    throw new VerificationFailure(
      commit.start,
      'this commit has facts from sources that it does not name.',
      'its files, and one other source at most',
      quoted(unnamed),
      'record',
    );
}
