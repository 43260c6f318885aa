import { Injectable } from '@nestjs/common';
import { Refusal } from '#events';
import type { Explanation } from '#methodology';
import { type EventView, EventViews } from './event-view';
import type { LevelRow } from './level-rows';
import { levelRowAt } from './levels';
import { type Answer, Readings } from './reading';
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
      const tree = level.explain();
      const views = new EventViews(reading);
      return {
        ...row,
        tree,
        events: [...new Set(positionsIn(tree))].sort((a, b) => a - b).map((position) => views.at(position)),
      };
    });
  }
}
