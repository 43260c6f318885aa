import { Injectable } from '@nestjs/common';
import { type Day, describeProblem, epochOf, FIRST_RULES, momentOfEpoch, Refusal } from '#events';
import { Projector, settingOf } from '#projections';
import { type Closed, CloseDays, CloseStopped, endOfDay } from '../close/close-days';
import type { LiveReport } from './reports';

export interface DueClose {
  readonly through: Day;
  readonly actor?: string;
}

/** What the publisher found due. A back-calculation that failed is worth trying again only once `inputs` has moved. */
export interface Due {
  readonly through: Day;
  readonly inputs?: number;
}

export const textOf = ({ message, problems }: Refusal): string => [message, ...problems.map(describeProblem)].join(' ');

/** The close that a publisher makes by itself: of the days that are over, and of the past of a new index. */
@Injectable()
export class AutomaticClose {
  constructor(
    private readonly projector: Projector,
    private readonly closeDays: CloseDays,
  ) {}

  /** It calculates nothing. */
  dueAt(time: number): Promise<Due | undefined> {
    return this.projector.read(({ fold, head }) => {
      const knowledge = fold.knowledge(head.position);
      const { calendar, firstOpenDay, lastClosed, pending, deferred, rules } = knowledge;
      const latest = calendar.onOrBefore(momentOfEpoch(time).day);
      const over = time > epochOf(endOfDay(knowledge, latest)) ? latest : calendar.previous(latest);
      if (firstOpenDay !== undefined && firstOpenDay <= over) return { through: over };
      const isAwaited = rules > FIRST_RULES && [...pending].some((index) => !deferred.has(index));
      if (!isAwaited || lastClosed === undefined) return undefined;
      return { through: lastClosed, inputs: settingOf(fold, head.position, calendar.next(lastClosed)) };
    });
  }

  async run(close: DueClose): Promise<LiveReport[]> {
    const told = ({ days, through, position, warnings, backCalculated: indices }: Closed): LiveReport[] => [
      ...(indices.length > 0 ? [{ kind: 'back-calculated', indices, position } as const] : []),
      ...(days > 0 && through ? [{ kind: 'closed', through, position, warnings } as const] : []),
    ];
    try {
      return told(await this.closeDays.run(close, 'automatic'));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      if (!(error instanceof CloseStopped)) return [{ kind: 'problem', message: textOf(error) }];
      const { day, awaits, suspects, closed, problems } = error;
      const message = [`${day} cannot be closed.`, ...problems.map(describeProblem)].join(' ');
      // Programs written before there were controls know a lacking input as a problem.
      const isLacking = problems.length > suspects.length + Math.min(awaits.length, 1);
      const problem: LiveReport[] = isLacking ? [{ kind: 'problem', message }] : [];
      return [...told(closed), { kind: 'held', day, message, awaits, suspects }, ...problem];
    }
  }
}
