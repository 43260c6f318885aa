import { closest, distance } from 'fastest-levenshtein';
import { LIMITS } from './limits';
import { cutShort } from './unicode';

/** One thing wrong with the input, where it is, and what to do about it. */
export interface Problem {
  readonly file?: string;
  readonly line?: number;
  readonly field?: string;
  readonly message: string;
  readonly remedy: string;
}

export type RefusalCode =
  | 'usage'
  | 'invalid-input'
  | 'too-large'
  | 'not-found'
  | 'forbidden'
  | 'conflict'
  | 'incalculable'
  | 'verification-failed'
  | 'storage';

/** An expected failure, shown to the user without a stack trace. Any other error is a bug. */
export class Refusal extends Error {
  override readonly name = 'Refusal';

  constructor(
    readonly code: RefusalCode,
    message: string,
    readonly problems: readonly Problem[] = [],
  ) {
    super(message);
  }
}

export function describeProblem({ file, line, field, message, remedy }: Problem): string {
  const place = [file, line === undefined ? undefined : `line ${line}`, field && `field ${field}`].filter(Boolean);
  return `${place.length > 0 ? `${place.join(', ')}: ` : ''}${message} ${remedy}`;
}

/** Keeps the first problems of an input, so that a file wrong throughout is refused quickly. */
export class Problems {
  readonly found: Problem[] = [];

  get full(): boolean {
    return this.found.length >= LIMITS.problemsListed;
  }

  add(problem: Problem): void {
    if (!this.full) this.found.push(problem);
  }

  refuseIfAny(outcome: string): void {
    if (this.found.length === 0) return;
    const count = this.full ? `The first ${this.found.length} problems` : plural(this.found.length, 'problem');
    const files = [...new Set(this.found.map(({ file }) => file))];
    const ordered = this.found.toSorted(
      (a, b) => files.indexOf(a.file) - files.indexOf(b.file) || (a.line ?? 0) - (b.line ?? 0),
    );
    throw new Refusal('invalid-input', `${outcome} ${count}:`, ordered);
  }
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** "Did you mean X? " for a near miss, else nothing. */
export function suggestion(typed: string, known: Iterable<string>): string {
  const byUpperCase = new Map([...known].map((name) => [name.toUpperCase(), name]));
  if (byUpperCase.size === 0) return '';
  const wanted = typed.slice(0, LIMITS.nameLength).toUpperCase();
  const nearest = closest(wanted, [...byUpperCase.keys()]);
  const isNear = distance(wanted, nearest) <= Math.max(2, wanted.length / 3);
  return isNear ? `Did you mean ${byUpperCase.get(nearest)}? ` : '';
}

/** A user's value, short enough for a message. */
export function quoted(value: unknown): string {
  const text = JSON.stringify(value) ?? 'nothing';
  return text.length > 60 ? `${cutShort(text, 57)}…` : text;
}

/** For values that the program's own logic guarantees: their absence is a bug, and stops it. */
export function present<T>(value: T | undefined, what = 'a value'): T {
  if (value === undefined) throw new Error(`Broken invariant: ${what} is missing.`);
  return value;
}
