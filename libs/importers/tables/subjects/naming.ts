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
  /** Whether `admit` needs the table's own label even where the flag names the subject, as for a rate's direction. */
  readonly labelsSayMore?: boolean;
  /** The id that a label certainly stands for. */
  recognise(label: string): string | undefined;
  /** Whether two labels that are not known to stand for one subject may yet do so. */
  mayBe?(label: string, other: string): boolean;
  /** The id to write into a fact, or nothing if the row is skipped. Throws a RowFault for an unknown one. */
  admit(name: string, line: number, currency?: string): string | undefined;
}

/** What to admit for the subject that the flag names, where the table calls it `label`. */
export function asGiven(naming: Naming, given: string, label: string | undefined): string {
  return naming.labelsSayMore && label !== undefined && naming.recognise(label) === given ? label : given;
}
