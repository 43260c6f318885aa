import { Inject, Injectable } from '@nestjs/common';
import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';
import type { IndexLedger } from '#operations';
import { LEDGER } from './settings';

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
    help: '1 if the store answered.',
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

  constructor(@Inject(LEDGER) private readonly ledger: IndexLedger) {
    collectDefaultMetrics({ register: this.registry });
    for (const outcome of ['published', 'missed']) this.marks.inc({ outcome }, 0);
  }

  async text(): Promise<string> {
    const head = await this.ledger.head().catch(() => undefined);
    this.isUp.set(Number(head !== undefined));
    if (head) {
      this.head.set(head.position);
      this.lag.set(Math.max(0, head.position - this.ledger.projected));
    }
    return this.registry.metrics();
  }
}
