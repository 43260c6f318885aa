import { compareText, isObservation, observationOf, plural, type Problem, readObservation } from '#events';
import { addTo, type Current } from '#projections';
import { findBackAdjustment } from '../doubts/back-adjustment';
import { Doubts } from '../doubts/doubts';
import { factDoubts } from '../doubts/fact-doubts';
import { ObservationDoubts } from '../doubts/observation-doubts';
import { isRepeatable } from '../doubts/twins';
import type { PlacedObservation } from '../import/spool';
import { placed } from '../intake/sources';
import type { Compensation } from './compensation';
import type { CorrectionLine } from './targets';

/** One problem for each share whose true closes the lines would replace with back-adjusted ones. */
export function backAdjustments(
  { fold, head }: Current,
  lines: readonly CorrectionLine[],
  { timeline }: Compensation,
): Problem[] {
  const closes = new Map<string, PlacedObservation[]>();
  for (const { file, line, value } of lines) {
    const { corrects, ...fields } = value as { readonly corrects?: unknown };
    const observation = readObservation(fields);
    if (observation?.type === 'PriceClosed') addTo(closes, observation.name, { file, line, observation });
  }
  return [...closes].flatMap(([name, rows]) => {
    const offered = rows.map(({ observation }) => observation);
    const adjustment = findBackAdjustment(fold.knowledge(head.position), timeline.knowledge, name, offered);
    const row = rows.find(({ observation }) => adjustment?.stored.has(observation.day));
    if (adjustment === undefined || row === undefined) return [];
    const { day, value } = row.observation;
    const { stored, split } = adjustment;
    return placed(row, {
      field: 'price',
      message: `The close of ${name} on ${day} is back-adjusted for ${split}: it has ${value} where the ledger has ${stored.get(day)}.${stored.size > 1 ? ` That goes for ${plural(stored.size, 'close')} in all.` : ''}`,
      remedy: 'The ledger needs prices as they traded, and would allow for the split a second time.',
    });
  });
}

/** What an import would warn of, among the facts that a correction puts in place. */
export function correctionDoubts({ replacements, timeline: { knowledge } }: Compensation, now: number): string[] {
  const doubts = new Doubts();
  const observations = new ObservationDoubts(knowledge, doubts, now);
  const references = replacements.flatMap(({ file, line, fact }) =>
    fact && !isObservation(fact) ? { file, line, fact } : [],
  );
  const rows = replacements.flatMap(({ file, line, fact }) =>
    fact && isObservation(fact) ? { file, line, observation: observationOf(fact) } : [],
  );
  factDoubts(knowledge, references, doubts, now);
  const priced = new Set(rows.map(({ observation }) => observation.name));
  // An action that is moved or cancelled leaves the step in its share's closes unexplained.
  for (const { file, line, target, fact } of replacements) {
    const actions = [target?.fact, fact].flatMap((each) => (each && isRepeatable(each) ? each : []));
    for (const { instrument, exDate } of actions)
      if (!priced.has(instrument)) observations.takeExDate(instrument, exDate, { file, line });
  }
  rows.sort(({ observation: a }, { observation: b }) => compareText(a.day, b.day) || (a.stamp ?? 0) - (b.stamp ?? 0));
  rows.forEach((row) => observations.take(row));
  observations.finish();
  return doubts.lines();
}
