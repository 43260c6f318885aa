import { Injectable } from '@nestjs/common';
import { type Day, Refusal } from '#events';
import type { Explanation } from '#methodology';
import { type EventView, EventViews } from './event-view';
import type { LevelRow } from './level-rows';
import { levelRowAt } from './levels';
import { type Answer, type Reading, Readings } from './reading';
import { ShareSources } from './share-sources';
import { calculationAt, type IndexAt, resolveWhen } from './when';

export interface Explained extends Answer, LevelRow {
  /** Its root is the unrounded level. */
  readonly tree: Explanation;
  /** The events at the positions that the tree names. */
  readonly events: readonly EventView[];
}

function positionsIn({ events = [], inputs = [] }: Explanation): number[] {
  return [...events, ...inputs.flatMap(positionsIn)];
}

/** The calculation reads no determination, so the steps that set a divisor or a share count are looked up here. */
function withSources(
  reading: Reading,
  shares: ShareSources,
  { sharesOf, ...node }: Explanation,
  day: Day,
): Explanation {
  const { divisorOf, value, inputs } = node;
  const events = sharesOf ? shares.eventsBehind(sharesOf) : [];
  if (events.length > 0) return { ...node, events };
  if (divisorOf === undefined)
    return inputs ? { ...node, inputs: inputs.map((input) => withSources(reading, shares, input, day)) } : node;
  const step = reading.determinations
    .of(divisorOf, 'DivisorChanged')
    .findLast(({ event }) => event.effective <= day && event.after === value);
  return step ? { ...node, events: [step.position] } : node;
}

@Injectable()
export class ExplanationProjection {
  constructor(private readonly readings: Readings) {}

  explain(query: IndexAt): Promise<Explained> {
    return this.readings.answer(query, (reading) => {
      const when = resolveWhen(reading, query);
      const row = levelRowAt(reading, query.index, when);
      const { indexDay, mark } = calculationAt(reading, query.index, when);
      const level = row.level === null ? undefined : indexDay.level(mark);
      if (level === undefined)
        throw new Refusal(
          'not-found',
          `${query.index} was suspended at ${row.time}. \`events --index ${query.index}\` shows by whom, and why.`,
        );
      if (indexDay.published(level) !== row.level) {
        throw new Refusal(
          'verification-failed',
          `The ledger holds ${row.level} for ${row.time}, but its facts give ${indexDay.published(level)}. Run \`index-ledger verify\`.`,
        );
      }
      const figure = withSources(reading, new ShareSources(reading), level.explain(), when.day);
      const causes = mark && row.status === 'indicative' ? indexDay.explainStatus(mark) : [];
      const tree = causes.length > 0 ? { ...figure, inputs: [...causes, ...(figure.inputs ?? [])] } : figure;
      const views = new EventViews(reading);
      return {
        ...row,
        tree,
        events: [...new Set(positionsIn(tree))].sort((a, b) => a - b).map((position) => views.at(position)),
      };
    });
  }
}
