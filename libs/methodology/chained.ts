import { type Explanation, type Figure, figure, given, Incalculable } from './figure';
import type { DayContext, Session } from './kind';
import type { Mark } from './mark';
import { Decimal, isAboveZero } from './numbers';

/** An index starts with the close of its base date, and has no level before it. */
export function baseLevel(
  { index, definition }: DayContext,
  value: string,
  mark: Mark | undefined,
): Figure | undefined {
  return mark
    ? undefined
    : figure(new Decimal(value), () => ({ label: `${index} base value`, events: [definition.position] }));
}

/** A session for an index whose level follows from its own previous one. */
export function chained<Memory>(
  context: DayContext,
  baseValue: string,
  next: (before: Decimal, mark: Mark | undefined) => Figure | undefined,
): Session<Memory> {
  const before = context.previous?.level;
  return { level: (mark) => (before ? next(before, mark) : baseLevel(context, baseValue, mark)) };
}

export function explainPrevious({ index, previousDay }: DayContext, before: Decimal): Explanation {
  return given(`${index} at the close of ${previousDay}`, before);
}

/** A level that is not above zero is not published, and stops the close. */
export function ifPositive({ index, day }: DayContext, level: Figure, mark: Mark | undefined): Figure | undefined {
  if (isAboveZero(level.value)) return level;
  if (mark) return undefined;
  throw new Incalculable(
    `${index} would not be above zero on ${day}.`,
    'Check the levels of the index that it depends on.',
  );
}
