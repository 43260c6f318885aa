import { compareText, type Day, END_OF_DAY, plural } from '#events';
import { Decimal, kindOf, markAtOrBefore } from '#methodology';
import { addTo, closeRows, type LevelRow, MarkRows, type Reading, timeOf } from '#projections';
import { GapChanges } from './gap-changes';
import { compared, GapMeasure, oneSided, placesOf, type Sample } from './gaps';
import { type Scope, daysOf } from './scope';
import type { ComparedRow, Comparison } from './reconciliation';
import type { TheirFigure } from './their-figures';
import { DATES_TRACED } from './tracing';

type Ours = Sample['ours'];

const hasLevel = (row: LevelRow | undefined): row is Ours => typeof row?.level === 'string';

/** The ledger's levels at the times that someone else chose. */
class OurLevels {
  readonly notes = new Map<string, string>();

  constructor(
    private readonly reading: Reading,
    private readonly index: string,
  ) {}

  close(day: Day): Ours | undefined {
    return closeRows(this.reading, [this.index], day, this.onIncalculable(day)).find(hasLevel);
  }

  /** Gives the level in force at each time of a day's session, with its mark. */
  marks(day: Day): (stamp: number) => { stamp: number; ours: Ours } | undefined {
    const { reading, index } = this;
    const { catalog } = reading.fold;
    const { opens, lastMark, lastTrade } =
      kindOf(reading.definition(index).fact).hours ?? reading.knowledge.calendar.hours(day);
    const rows = new MarkRows(reading, day, this.onIncalculable(day));
    // A day that is being published live has reached only as far as its last mark.
    const live = reading.knowledge.isClosed(day) ? [] : catalog.entriesOfDay('mark', day, reading.position);
    const reached = live.at(-1)?.lastStamp ?? Infinity;
    const known = new Map<number, Ours | undefined>();
    return (time) => {
      const stamp = Math.min(markAtOrBefore(time), lastMark);
      if (time < opens || time > lastTrade || stamp > reached) return undefined;
      if (!known.has(stamp))
        known.set(stamp, rows.at([index], stamp, catalog.liveMarkAt(day, stamp, reading.position)).find(hasLevel));
      const ours = known.get(stamp);
      return ours && { stamp, ours };
    };
  }

  private onIncalculable(day: Day): (index: string, failure: Error) => void {
    return (index, { message }) => {
      if (!this.notes.has(index)) this.notes.set(index, `${index} has no provisional level on ${day}. ${message}`);
    };
  }
}

function gapChanges(reading: Reading, scope: Scope, samples: readonly Sample[], ours: OurLevels): GapChanges {
  const { index, tolerance } = scope;
  const { fact } = reading.definition(index);
  const { places = 2, cannotRebase = false } = kindOf(fact);
  const theirPlaces = samples.reduce((most, { theirs }) => Math.max(most, placesOf(theirs)), 0);
  // Digits beyond the published ones are a vendor's floating point, and a file of round figures may just lack zeros.
  const isRounded =
    theirPlaces < places && samples.some(({ ours: { level } }) => new Decimal(level).decimalPlaces() > theirPlaces);
  const unit = (digits: number): Decimal => new Decimal(10).pow(-digits);
  const measure = new GapMeasure(cannotRebase, unit(places), unit(isRounded ? theirPlaces : places));
  const changes = new GapChanges(reading, index, measure, tolerance);
  samples.forEach((now, place) => {
    const before = samples[place - 1];
    const later = samples.slice(place + 1, place + 1 + DATES_TRACED);
    if (before) return changes.add([before, now, ...later], false);
    const day = now.when.day > fact.baseDate ? reading.knowledge.calendar.previous(now.when.day) : undefined;
    const eve = day && ours.close(day);
    const agreed = eve ? { when: { day }, time: day, ours: eve } : now;
    changes.add([{ ...agreed, theirs: agreed.ours.level }, now, ...later], true);
  });
  return changes;
}

export function compareLevels(reading: Reading, scope: Scope, figures: readonly TheirFigure[]): Comparison {
  const { index, tolerance } = scope;
  const ours = new OurLevels(reading, index);
  const byDay = new Map<Day, TheirFigure[]>();
  const inOrder = (a: TheirFigure, b: TheirFigure): number =>
    compareText(a.day, b.day) || (a.stamp ?? END_OF_DAY) - (b.stamp ?? END_OF_DAY);
  for (const figure of figures.toSorted(inOrder)) addTo(byDay, figure.day, figure);
  const { ourDays, allDays, outside } = daysOf(reading, scope, [...byDay.keys()]);
  const [rows, samples] = [[] as ComparedRow[], [] as Sample[]];
  for (const day of allDays) {
    const theirs = byDay.get(day) ?? [];
    const close = ourDays.has(day) && theirs.at(-1)?.stamp === undefined ? ours.close(day) : undefined;
    if (theirs.length === 0 && close)
      rows.push({ time: day, index, ...oneSided(close.level, null), flags: close.flags });
    const markAt = ourDays.has(day) && theirs[0]?.stamp !== undefined ? ours.marks(day) : undefined;
    let sample: Sample | undefined;
    for (const { stamp, value } of theirs) {
      const time = timeOf({ day, stamp });
      const found = stamp === undefined ? close && { stamp, ours: close } : markAt?.(stamp);
      const figures = found ? compared(found.ours.level, value, tolerance) : oneSided(null, value);
      rows.push({ time, index, ...figures, flags: found?.ours.flags ?? [] });
      if (found) sample = { when: { day, stamp: found.stamp }, time, ours: found.ours, theirs: value };
    }
    if (sample) samples.push(sample);
  }
  const { changes, notes } = gapChanges(reading, scope, samples, ours);
  const beyond = outside > 0 ? [`The ledger has ${plural(outside, 'closed day')} outside the period compared.`] : [];
  return { rows, changes, notes: [...ours.notes.values(), ...notes, ...beyond] };
}
