import { Injectable } from '@nestjs/common';
import { concatMap, defer, mergeAll, type Observable, repeat } from 'rxjs';
import {
  type Draft,
  draftOfDetermination,
  epochOf,
  formatMoment,
  type MarkLevel,
  momentOfEpoch,
  Refusal,
} from '#events';
import { type Current, type Entry, type LiveDoubts, liveDoubts, Projector, settingOf } from '#projections';
import { Clock } from '../clock';
import { DeadlinePassed, LedgerWriter, type WritePlan } from '../writing/writer';
import { AutomaticClose, textOf } from './automatic-close';
import { type CloseOptions, CloseWatch } from './close-watch';
import { planMark } from './mark';
import { DoubtNews, lastingText, type LiveReport, type MissedCause } from './reports';
import { INTERVAL, Schedule } from './schedule';

export type PublishOptions = CloseOptions;

/** What one subscription remembers from mark to mark. */
interface Run {
  readonly options: PublishOptions;
  readonly news: DoubtNews;
  /** As of the last time that the ledger could be read. Until the first, nothing is known to be due. */
  schedule?: Schedule;
}

interface Marked {
  readonly levels?: readonly MarkLevel[];
  readonly problems?: readonly string[];
  readonly doubts?: LiveDoubts;
}

const NO_DOUBTS: LiveDoubts = { suspects: [], feeds: [] };

function missed({ schedule }: Run, from: number, until: number, cause: MissedCause): LiveReport[] {
  return (schedule?.between(from, until) ?? []).map((moment) => ({ kind: 'missed', at: formatMoment(moment), cause }));
}

/** Publishes a mark every 15 s, and closes each day once it is over. */
@Injectable()
export class LivePublisher {
  constructor(
    private readonly projector: Projector,
    private readonly writer: LedgerWriter,
    private readonly automaticClose: AutomaticClose,
    private readonly clock: Clock,
  ) {}

  /** Runs while subscribed to. It starts with the next mark: those before it are never published late. */
  run(options: PublishOptions = {}): Observable<LiveReport> {
    return defer(() => {
      const run: Run = { options, news: new DoubtNews() };
      const closes = new CloseWatch(this.automaticClose, options);
      let due = Math.ceil(this.clock.now() / INTERVAL) * INTERVAL;
      let told = new Set<string | undefined>();
      const step = async (): Promise<LiveReport[]> => {
        // A timer may fire early, and the clock may have been set back: then this mark is waited for again.
        if (this.clock.now() < due) return [];
        const time = Math.floor(this.clock.now() / INTERVAL) * INTERVAL;
        const reports = [
          ...(run.schedule ? [] : await this.guarded(() => this.missedWhileDown(run, due))),
          ...missed(run, due, time, 'late'),
          ...(await this.publish(run, time)),
          ...(await this.guarded(() => closes.at(this.clock.now()))),
        ];
        due = time + INTERVAL;
        const before = told;
        told = new Set(reports.map(lastingText));
        return reports.filter((report) => lastingText(report) === undefined || !before.has(lastingText(report)));
      };
      return defer(() => this.clock.at(due)).pipe(concatMap(step), repeat(), mergeAll());
    });
  }

  /** A ledger that has never had a live mark has missed none. */
  private missedWhileDown(run: Run, until: number): Promise<LiveReport[]> {
    return this.projector.read(({ fold, head }) => {
      const last = fold.catalog.lastEntry('mark', head.position);
      run.schedule = new Schedule(fold.knowledge(head.position));
      if (last === undefined) return [];
      return missed(run, epochOf({ day: last.lastDay, stamp: last.lastStamp ?? 0 }) + INTERVAL, until, 'restart');
    });
  }

  private async publish(run: Run, time: number): Promise<LiveReport[]> {
    const moment = momentOfEpoch(time);
    const at = formatMoment(moment);
    const isLater = ({ role, firstDay, firstStamp }: Entry): boolean =>
      role === 'other' ||
      (role === 'ticks' && (firstDay > moment.day || (firstDay === moment.day && (firstStamp ?? 0) > moment.stamp)));
    const decide = ({ fold, head }: Current): WritePlan<Marked> => {
      const knowledge = fold.knowledge(settingOf(fold, head.position, moment.day));
      run.schedule = new Schedule(knowledge);
      if (!run.schedule.isDue(moment)) return { outcome: {} };
      const { event, failures } = planMark(fold, head.position, moment);
      const { rules, controls } = knowledge;
      const outcome = {
        levels: event?.levels,
        problems: [...failures].map(([index, { message }]) => `${index} is not being published. ${message}`),
        doubts: controls && liveDoubts(fold, head.position, moment),
      };
      return { outcome, drafts: event && ((): Draft[] => [draftOfDetermination(event, rules)]), survives: isLater };
    };
    try {
      const written = await this.writer.write({ actor: run.options.actor }, decide, time + INTERVAL);
      const { position, levels, problems = [], doubts = NO_DOUBTS } = written;
      return [
        ...(levels
          ? [{ kind: 'published', at, position, delayMilliseconds: this.clock.now() - time, levels } as const]
          : []),
        ...problems.map((message): LiveReport => ({ kind: 'problem', message })),
        ...run.news.update(at, doubts),
      ];
    } catch (error) {
      if (error instanceof DeadlinePassed) return missed(run, time, time + INTERVAL, 'late');
      if (!(error instanceof Refusal)) throw error;
      return [...missed(run, time, time + INTERVAL, 'write-failed'), { kind: 'problem', message: textOf(error) }];
    }
  }

  /** A store that is down is reported, and tried again at the next mark. */
  private async guarded(work: () => Promise<LiveReport[]>): Promise<LiveReport[]> {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      return [{ kind: 'problem', message: textOf(error) }];
    }
  }
}
