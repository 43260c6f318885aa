import { Inject, Injectable } from '@nestjs/common';
import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';
import type { IndexLedger } from '#operations';
import { LEDGER } from './settings';
import { StoreWatch } from './store-watch';

@Injectable()
export class Metrics {
  private readonly registry = new Registry();
  private readonly registers = [this.registry];
  private readonly head = new Gauge({
    name: 'index_ledger_head_position',
    help: 'The position of the last event.',
    registers: this.registers,
  });
  private readonly lag = new Gauge({
    name: 'index_ledger_projection_lag_events',
    help: 'Events stored but not yet projected by this server.',
    registers: this.registers,
  });
  private readonly isUp = new Gauge({
    name: 'index_ledger_store_up',
    help: '1 if the store answered the last look at it, within 2 s.',
    registers: this.registers,
  });
  private readonly rollbacks = new Gauge({
    name: 'index_ledger_unrecorded_rollbacks',
    help: 'Times that the store was put back to an older copy, which the ledger does not record yet.',
    registers: this.registers,
  });
  readonly warnings = new Counter({
    name: 'index_ledger_warnings_total',
    help: 'Warnings in the log that failed no request, by kind.',
    labelNames: ['kind'],
    registers: this.registers,
  });
  readonly verifications = new Counter({
    name: 'index_ledger_verifications_total',
    help: "This server's verifications, by outcome.",
    labelNames: ['outcome'],
    registers: this.registers,
  });
  readonly verificationFailed = new Gauge({
    name: 'index_ledger_verification_failed',
    help: '1 if the last verification failed, also if that was before a restart.',
    registers: this.registers,
  });
  readonly alerts = new Counter({
    name: 'index_ledger_alerts_total',
    help: 'Alerts raised, by kind.',
    labelNames: ['kind'],
    registers: this.registers,
  });
  readonly standingAlerts = new Gauge({
    name: 'index_ledger_alerts_standing',
    help: 'Alerts that have been raised and not cleared, by kind.',
    labelNames: ['kind'],
    registers: this.registers,
  });
  readonly deliveries = new Counter({
    name: 'index_ledger_alert_deliveries_total',
    help: 'Alerts for the webhook, by outcome.',
    labelNames: ['outcome'],
    registers: this.registers,
  });
  readonly failedSignIns = new Counter({
    name: 'index_ledger_failed_sign_ins_total',
    help: 'Requests with a key that is unknown, revoked or expired.',
    registers: this.registers,
  });
  readonly streams = new Gauge({
    name: 'index_ledger_streams',
    help: 'Event streams open.',
    registers: this.registers,
  });
  readonly marks = new Counter({
    name: 'index_ledger_marks_total',
    help: 'Live marks, by outcome.',
    labelNames: ['outcome'],
    registers: this.registers,
  });
  readonly markDelay = new Histogram({
    name: 'index_ledger_mark_delay_seconds',
    help: 'From the time of a mark until it was durable.',
    buckets: [0.025, 0.05, 0.1, 0.25, 1, 5, 15],
    registers: this.registers,
  });
  readonly requests = new Histogram({
    name: 'index_ledger_request_seconds',
    help: 'Time to answer.',
    labelNames: ['method', 'route', 'status'],
    buckets: [0.005, 0.025, 0.1, 0.5, 2.5, 10],
    registers: this.registers,
  });

  constructor(
    @Inject(LEDGER) private readonly ledger: IndexLedger,
    private readonly store: StoreWatch,
  ) {
    collectDefaultMetrics({ register: this.registry });
    for (const outcome of ['published', 'missed']) this.marks.inc({ outcome }, 0);
    for (const outcome of ['passed', 'failed']) this.verifications.inc({ outcome }, 0);
    for (const kind of ['rollback', 'cache']) this.warnings.inc({ kind }, 0);
  }

  async text(): Promise<string> {
    const { isUp, head, unrecordedRollbacks } = await this.store.state();
    this.isUp.set(Number(isUp));
    this.rollbacks.set(unrecordedRollbacks);
    if (head !== undefined) {
      this.head.set(head);
      this.lag.set(Math.max(0, head - this.ledger.projected));
    }
    return this.registry.metrics();
  }
}
