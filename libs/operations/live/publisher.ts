import { Injectable } from '@nestjs/common';
import { concatMap, defer, mergeAll, type Observable, repeat } from 'rxjs';
import {
  type Day,
  describeProblem,
  type Draft,
  draftOfDetermination,
  epochOf,
  formatMoment,
  type MarkLevel,
  MILLISECOND,
  type Moment,
  momentOfEpoch,
  Refusal,
} from '#events';
import { kindOf, MARK_INTERVAL } from '#methodology';
import { type Current, type Entry, type Knowledge, Projector } from '#projections';
import { Clock } from '../clock';
import { CloseDays, endOfDay } from '../close/close-days';
import { DeadlinePassed, LedgerWriter, type WritePlan } from '../writing/writer';
import { planMark } from './mark';

export interface PublishOptions {
  readonly actor?: string;
  /** How long to wait after a day is over, for its official closing prices, before closing it. */
  readonly closeDelaySeconds?: number;
}

/** What the publisher did, for the log. A problem is told when it appears, not each time that it is met again. */
export type LiveReport =
  | {
      readonly kind: 'published';
      readonly at: string;
      readonly position: number;
      readonly delayMilliseconds: number;
      readonly levels: readonly MarkLevel[];
    }
  | { readonly kind: 'missed'; readonly at: string }
  | { readonly kind: 'closed'; readonly through: Day; readonly position: number; readonly warnings: readonly string[] }
  | { readonly kind: 'problem'; readonly message: string };

const INTERVAL = MARK_INTERVAL / MILLISECOND;

/** Publishes a mark every 15 s, and closes each day once it is over. */
@Injectable()
export class LivePublisher {
  constructor(
    private readonly projector: Projector,
    private readonly writer: LedgerWriter,
    private readonly closeDays: CloseDays,
    private readonly clock: Clock,
  ) {}

  /** Runs while subscribed to. It starts with the next mark: those before it are never published late. */
  run(options: PublishOptions = {}): Observable<LiveReport> {
    return defer(() => {
      let due = Math.ceil(this.clock.now() / INTERVAL) * INTERVAL;
      let told = new Set<string>();
      const step = async (): Promise<LiveReport[]> => {
        // A timer may fire early, and the clock may have been set back: then this mark is waited for again.
        if (this.clock.now() < due) return [];
        const time = Math.floor(this.clock.now() / INTERVAL) * INTERVAL;
        const reports = [
          ...(await this.guarded(() => this.missed(due, time))),
          ...(await this.guarded(() => this.publish(time, options))),
          ...(await this.guarded(() => this.close(options))),
        ];
        due = time + INTERVAL;
        const before = told;
        told = new Set(reports.flatMap((report) => (report.kind === 'problem' ? report.message : [])));
        return reports.filter((report) => report.kind !== 'problem' || !before.has(report.message));
      };
      return defer(() => this.clock.at(due)).pipe(concatMap(step), repeat(), mergeAll());
    });
  }

  private async missed(from: number, until: number): Promise<LiveReport[]> {
    if (from >= until) return [];
    const times = Array.from({ length: Math.min((until - from) / INTERVAL, 5_760) }, (_, place) =>
      momentOfEpoch(from + place * INTERVAL),
    );
    return this.projector.read(({ fold, head }) =>
      times
        .filter((moment) => isMarkTime(fold.knowledge(head.position), moment))
        .map((moment) => ({ kind: 'missed', at: formatMoment(moment) })),
    );
  }

  private async publish(time: number, { actor }: PublishOptions): Promise<LiveReport[]> {
    const moment = momentOfEpoch(time);
    const at = formatMoment(moment);
    const isLater = ({ role, firstDay, firstStamp }: Entry): boolean =>
      role === 'other' ||
      (role === 'ticks' && (firstDay > moment.day || (firstDay === moment.day && (firstStamp ?? 0) > moment.stamp)));
    const decide = ({ fold, head }: Current): WritePlan<{ levels?: readonly MarkLevel[]; problems?: string[] }> => {
      if (!isMarkTime(fold.knowledge(head.position), moment)) return { outcome: {} };
      const { event, failures } = planMark(fold, head.position, moment);
      const outcome = {
        levels: event?.levels,
        problems: [...failures].map(([index, { message }]) => `${index} is not being published. ${message}`),
      };
      const { rules } = fold.knowledge(head.position);
      return { outcome, drafts: event && ((): Draft[] => [draftOfDetermination(event, rules)]), survives: isLater };
    };
    const written = await this.writer.write({ actor }, decide, time + INTERVAL).catch((error: unknown) => {
      if (!(error instanceof DeadlinePassed)) throw error;
    });
    if (!written) return [{ kind: 'missed', at }];
    const { position, levels, problems } = written;
    const reports = (problems ?? []).map((message): LiveReport => ({ kind: 'problem', message }));
    return levels
      ? [{ kind: 'published', at, position, delayMilliseconds: this.clock.now() - time, levels }, ...reports]
      : reports;
  }

  private async close({ actor, closeDelaySeconds = 0 }: PublishOptions): Promise<LiveReport[]> {
    const now = this.clock.now() - closeDelaySeconds * 1_000;
    const through = await this.projector.read(({ fold, head }) => {
      const knowledge = fold.knowledge(head.position);
      const latest = knowledge.calendar.onOrBefore(momentOfEpoch(now).day);
      const over = now > epochOf(endOfDay(knowledge, latest)) ? latest : knowledge.calendar.previous(latest);
      return knowledge.firstOpenDay !== undefined && knowledge.firstOpenDay <= over ? over : undefined;
    });
    if (through === undefined) return [];
    const { days, position, warnings } = await this.closeDays.run({ through, actor });
    return days > 0 ? [{ kind: 'closed', through, position, warnings }] : [];
  }

  /** A missing input or a store that is down is reported, and tried again at the next mark. */
  private async guarded(work: () => Promise<LiveReport[]>): Promise<LiveReport[]> {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      return [{ kind: 'problem', message: [error.message, ...error.problems.map(describeProblem)].join(' ') }];
    }
  }
}

function isMarkTime({ calendar, definitions }: Knowledge, { day, stamp }: Moment): boolean {
  const hours = definitions
    .filter(({ fact }) => fact.baseDate <= day)
    .map(({ fact }) => kindOf(fact).hours ?? calendar.hours(day));
  return calendar.isOpen(day) && hours.some(({ opens, lastMark }) => stamp >= opens && stamp <= lastMark);
}
