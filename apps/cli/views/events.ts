import type { FactsLeftOut } from '#events';
import type { EventView, Fact, Problem } from '#operations';
import { describeProblem } from '#operations';
import { oneLine } from './table';

const LONGEST_SUMMARY = 110;

/** A fact's or event's fields, as `name=value`. */
export function fieldSummary(data: object, leftOut: readonly string[] = []): string {
  const shown = Object.entries(data).filter(
    ([name, value]) => value !== undefined && !['id', 'rules', 'type', ...leftOut].includes(name),
  );
  const textOf = (value: unknown): string =>
    Array.isArray(value)
      ? `[${value.length}]`
      : typeof value === 'object' && value
        ? `{${fieldSummary(value)}}`
        : String(value);
  return oneLine(shown.map(([name, value]) => `${name}=${textOf(value)}`).join(' '));
}

function leftOutSummary({ counts, rows }: FactsLeftOut): string {
  const reasons = Object.entries(counts).flatMap(([why, count]) => (count > 0 ? `${count} ${why}` : []));
  const first = rows.slice(0, 1).map((row) => describeProblem({ ...row, remedy: '' }));
  return `Left out: ${reasons.join(', ')}. ${first.join('')}`;
}

export function eventSummary({ type, data, disregarded, correctedBy, supersededBy }: EventView): string {
  if (type === 'ImportRefused')
    return `Refused: ${(data['problems'] as Problem[]).slice(0, 1).map(describeProblem).join('')}`;
  if (type === 'FactsLeftOut') return leftOutSummary(data as unknown as FactsLeftOut);
  const changed = (data['fact'] ?? data['was']) as Fact | undefined;
  const text =
    typeof data['sentence'] === 'string'
      ? data['sentence']
      : changed
        ? `${changed.type} ${fieldSummary(changed, ['at', 'date'])}`
        : fieldSummary(data, ['at', 'date', 'day', 'causes', ...(type === 'RequestAccepted' ? ['outcome'] : [])]);
  const notes = [
    disregarded && `disregarded: ${disregarded}`,
    supersededBy && `superseded by ${supersededBy}`,
    ...correctedBy.flatMap(({ id, correction }) =>
      disregarded?.split(/[ ,]/).includes(correction) ? [] : `corrected by ${id}`,
    ),
  ].filter(Boolean);
  return [
    text.length > LONGEST_SUMMARY ? `${text.slice(0, LONGEST_SUMMARY)}…` : text,
    ...notes.map((note) => `(${note})`),
  ].join(' ');
}

/** Who recorded an event, when, and from where. */
export function provenance({ position, type, id, actor, recordedAt, source, line }: EventView): string {
  return `#${position} ${type} ${id}, recorded by ${actor} at ${recordedAt} from ${source}${line ? `, line ${line}` : ''}`;
}
