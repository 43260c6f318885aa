import type { Meaning } from '../layout/vocabulary';
import type { Role } from '../settings';

/** How one sort of subject (instruments, indices, rates, currencies or products) is named in tables. */
export interface Naming {
  readonly noun: string;
  /** The flag that names one, and its value. */
  readonly flag: string;
  readonly given: string | undefined;
  readonly role: Role;
  /** The headings of a column of them, the most exact first. */
  readonly meanings: readonly Meaning[];
  /** Whether a name that is not recognised may still be one, as with a new instrument. */
  readonly isOpenEnded: boolean;
  /** The id that a label certainly stands for. */
  recognise(label: string): string | undefined;
  /** The id to write into a fact, or nothing if the row is skipped. Throws a RowFault for an unknown one. */
  admit(name: string, line: number, currency?: string): string | undefined;
}
