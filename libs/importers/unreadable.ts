import { type Problem, Refusal } from '#events';

/** Refuses a file as a whole. */
export function unreadable(
  file: string,
  message: string,
  remedy: string,
  place: Pick<Problem, 'line' | 'field'> = {},
): Refusal {
  return new Refusal('invalid-input', `${file} cannot be read:`, [{ file, ...place, message, remedy }]);
}

export function codeOf(error: unknown): string {
  return typeof error === 'object' && error !== null && 'code' in error ? String(error.code) : '';
}
