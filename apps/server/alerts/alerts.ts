import { randomUUID } from 'node:crypto';
import { Inject, Injectable } from '@nestjs/common';
import { Metrics } from '../metrics';
import { type Logger, LOGGER, type ServerSettings, SETTINGS } from '../settings';
import { Webhook } from './webhook';

export type AlertKind =
  'suspect-price' | 'quiet-feed' | 'close-held' | 'proposal-waiting' | 'verification-failed' | 'mark-missed';

/** What is said when an alert of each kind ends. */
const ENDINGS: Readonly<Record<AlertKind, (subject: string) => string>> = {
  'suspect-price': (name) => `The price of ${name} is no longer suspect.`,
  'quiet-feed': (index) => `The feed of ${index} is no longer quiet.`,
  'close-held': (day) => `The close of ${day} is no longer held.`,
  'proposal-waiting': (id) => `${id} no longer waits.`,
  'verification-failed': () => 'The ledger has passed a verification.',
  'mark-missed': () => 'Marks are no longer being missed.',
};

export interface Alert {
  readonly id: string;
  readonly kind: AlertKind;
  readonly state: 'raised' | 'cleared';
  /** What it is about. With the kind, it pairs an alert's clearing with its raising. */
  readonly subject: string;
  readonly message: string;
  readonly at: string;
}

export type Conditions = Iterable<readonly [subject: string, message: string]>;

const RECENT_KEPT = 200;

/** Tells of each condition once when it begins and once when it ends: in the log, the metrics and the webhook. */
@Injectable()
export class Alerts {
  private readonly byKind = new Map<AlertKind, Map<string, Alert>>();
  private told: Alert[] = [];

  constructor(
    @Inject(SETTINGS) private readonly settings: ServerSettings,
    @Inject(LOGGER) private readonly logger: Logger,
    private readonly metrics: Metrics,
    private readonly webhook: Webhook,
  ) {
    for (const kind of Object.keys(ENDINGS)) {
      metrics.alerts.inc({ kind }, 0);
      metrics.standingAlerts.set({ kind }, 0);
    }
  }

  get standing(): Alert[] {
    return [...this.byKind.values()].flatMap((alerts) => [...alerts.values()]);
  }

  /** Newest first. */
  get recent(): readonly Alert[] {
    return this.told;
  }

  /** Says all that is wrong now, of one kind. One that stood already takes the new words, and is not told again. */
  stand(kind: AlertKind, conditions: Conditions, ending?: string): void {
    const [before, now] = [this.byKind.get(kind) ?? new Map<string, Alert>(), new Map<string, Alert>()];
    for (const [subject, message] of new Map(conditions))
      now.set(subject, { ...(before.get(subject) ?? this.tell(kind, 'raised', subject, message)), message });
    for (const subject of before.keys())
      if (!now.has(subject)) this.tell(kind, 'cleared', subject, ending ?? ENDINGS[kind](subject));
    this.byKind.set(kind, now);
    this.metrics.standingAlerts.set({ kind }, now.size);
  }

  private tell(kind: AlertKind, state: Alert['state'], subject: string, message: string): Alert {
    const at = new Date(Date.now() + (this.settings.clockShift ?? 0)).toISOString();
    const alert = { id: randomUUID(), kind, state, subject, message, at };
    this.told = [alert, ...this.told.slice(0, RECENT_KEPT - 1)];
    if (state === 'raised') this.metrics.alerts.inc({ kind });
    this.logger[state === 'raised' ? 'warn' : 'info']({ alert: kind, state, subject }, message);
    this.webhook.send(alert);
    return alert;
  }
}
