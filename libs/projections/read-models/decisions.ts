import { Injectable } from '@nestjs/common';
import { type Day, type Decided, type DivisorChanged, earlier, END, Refusal } from '#events';
import { BASKET_KINDS, Incalculable } from '#methodology';
import { type EventView, EventViews } from './event-view';
import { type Answer, type AsOf, checkPeriod, type Period, type Reading, Readings } from './reading';

export interface IndexPeriod extends AsOf, Period {
  readonly index: string;
}

interface Recorded {
  /** The position of the determination; null while it is provisional. */
  readonly event: number | null;
  /** The correction that made it what it is, if one did. */
  readonly restatedBy: string | null;
}

export type Decision<Event = Decided> = Event & Recorded;

export interface Decisions extends Answer {
  readonly rows: readonly Decision[];
}

export interface DivisorStep extends Omit<DivisorChanged, 'type' | 'causes'>, Recorded {
  /** The facts that caused it, with who recorded them, when, and any correction of them. */
  readonly causes: readonly EventView[];
}

export interface DivisorLog extends Answer {
  readonly rows: readonly DivisorStep[];
}

/** Those recorded and, for open days up to `to`, those that the facts so far would give. */
export function decisionsOf<Type extends Decided['type']>(
  reading: Reading,
  index: string,
  to: Day | undefined,
  ...types: Type[]
): Decision<Decided & { type: Type }>[] {
  const { determinations, knowledge, fold } = reading;
  reading.definition(index);
  const decisions: Decision[] = determinations.of(index, ...types).map((recorded) => ({
    ...recorded.event,
    event: recorded.position,
    restatedBy: determinations.restatedBy(recorded),
  }));
  const from = knowledge.unrecorded.get(index) ?? knowledge.firstOpenDay;
  const through = to === undefined ? (knowledge.lastClosed ?? '') : earlier(to, reading.lastActiveDay);
  for (const [tradingDay, { decided, states }] of from ? fold.timeline(reading.position).replay(from, through) : []) {
    if (states.get(index) instanceof Incalculable) break;
    const own = decided.filter((each) => each.index === index && (types as string[]).includes(each.type));
    if (!reading.isRecorded(index, tradingDay.day))
      decisions.push(...own.map((each) => ({ ...each, event: null, restatedBy: null })));
  }
  return decisions as Decision<Decided & { type: Type }>[];
}

@Injectable()
export class DecisionProjection {
  constructor(private readonly readings: Readings) {}

  /** One row for each step that changed the divisor. The period bounds the first day that uses it. */
  divisor(query: IndexPeriod): Promise<DivisorLog> {
    return this.readings.answer(query, (reading) => {
      checkPeriod(query);
      const { index, from = '', to } = query;
      const { kind } = reading.definition(index).fact;
      if (!BASKET_KINDS.includes(kind))
        throw new Refusal(
          'not-found',
          `${index} is of the kind ${kind}, which has no divisor. \`explain\` shows what it is made of.`,
        );
      const views = new EventViews(reading);
      const steps = decisionsOf(reading, index, to, 'DivisorChanged').filter(
        ({ effective }) => effective >= from && effective <= (to ?? END),
      );
      return {
        rows: steps.map(({ type, causes, ...step }) => ({
          ...step,
          causes: causes.flatMap((id) => views.withId(id) ?? []),
        })),
      };
    });
  }

  /** An index's reviews, rollovers and VaR weights. */
  decisions(query: IndexPeriod): Promise<Decisions> {
    return this.readings.answer(query, (reading) => {
      checkPeriod(query);
      const { index, from = '', to } = query;
      const rows = decisionsOf(
        reading,
        index,
        to,
        'ReviewAnnounced',
        'ReviewApplied',
        'FuturesRolled',
        'VarWeightSelected',
      );
      return { rows: rows.filter(({ day }) => day >= from && day <= (to ?? END)) };
    });
  }
}
