import { Injectable } from '@nestjs/common';
import { type Day, plural } from '#events';
import type { LiveReport, SuspectPrice } from '#operations';
import { Alerts } from './alerts';

type Report<Kind extends LiveReport['kind']> = Extract<LiveReport, { kind: Kind }>;

const CAUSES: Readonly<Record<Report<'missed'>['cause'], string>> = {
  late: 'the publisher was too late',
  restart: 'no publisher was running',
  'write-failed': 'the store took no write',
};

export function suspectCondition({ name, price, reference, movePercent, day }: SuspectPrice): [string, string] {
  return [name, `${name} is at ${price} on ${day}, which is ${movePercent}% from ${reference}.`];
}

/** Marks that were missed one after another. */
interface Gap {
  readonly first: string;
  last: string;
  count: number;
  readonly causes: Set<string>;
}

function sentenceOf({ first, last, count, causes }: Gap): string {
  const when = count === 1 ? `at ${first}` : `from ${first} to ${last}`;
  return `Missed ${plural(count, 'mark')} ${when}, since ${[...causes].join(' and ')}.`;
}

/** Turns the publisher's news into alerts. A run of missed marks is one alert, however long it is. */
@Injectable()
export class PublisherAlerts {
  private readonly doubts = { suspect: new Map<string, string>(), quiet: new Map<string, string>() };
  private held: Report<'held'> | undefined;
  private closedThrough: Day = '';
  private gap: Gap | undefined;

  constructor(private readonly alerts: Alerts) {}

  note(report: LiveReport): void {
    switch (report.kind) {
      case 'missed':
        return this.widenGap(report);
      case 'published':
        return this.endGap();
      case 'closed':
        return this.noteClosed(report.through);
      case 'problem':
        return;
      case 'suspect':
        this.doubts.suspect.set(report.name, report.message);
        break;
      case 'quiet':
        this.doubts.quiet.set(report.index, report.message);
        break;
      case 'cleared':
        this.doubts[report.doubt].delete(report.name);
        break;
      case 'held':
        if (report.day > this.closedThrough) this.held = report;
    }
    this.tell();
  }

  /** A day may be closed by hand, or by another server. */
  noteClosed(through: Day): void {
    this.closedThrough = through;
    if (this.gap && this.gap.last.slice(0, through.length) <= through) this.endGap();
    if (this.held === undefined || this.held.day > through) return;
    this.held = undefined;
    this.tell();
  }

  /** A publisher that starts again tells anew of each doubt that stands, and of none that ended meanwhile. */
  forgetDoubts(): void {
    Object.values(this.doubts).forEach((doubts) => doubts.clear());
    this.tell();
  }

  private tell(): void {
    const { alerts, doubts, held } = this;
    alerts.stand('suspect-price', [...(held?.suspects ?? []).map(suspectCondition), ...doubts.suspect]);
    alerts.stand('quiet-feed', doubts.quiet);
    alerts.stand('close-held', held ? [[held.day, held.message]] : []);
  }

  private widenGap({ at, cause }: Report<'missed'>): void {
    const gap = (this.gap ??= { first: at, last: at, count: 0, causes: new Set() });
    gap.last = at;
    gap.causes.add(CAUSES[cause]);
    const count = (gap.count += 1);
    // Those that were found together are reported in one turn, and are told of together.
    queueMicrotask(() => this.gap === gap && gap.count === count && this.tellGap(gap));
  }

  private tellGap(gap: Gap): void {
    this.alerts.stand('mark-missed', [['marks', sentenceOf(gap)]]);
  }

  private endGap(): void {
    const { gap } = this;
    if (gap === undefined) return;
    this.gap = undefined;
    this.tellGap(gap);
    this.alerts.stand('mark-missed', [], `The gap has ended. ${sentenceOf(gap)}`);
  }
}
