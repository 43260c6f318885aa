import { Controller } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { HttpRefusal } from '../http/problem';
import { type Call, Called, Route } from '../http/route';
import { Metrics } from '../metrics';
import type { Schemas } from '../schemas';
import { StoreWatch } from '../store-watch';

@ApiTags('Probes')
@Controller()
export class ProbesController {
  constructor(
    private readonly store: StoreWatch,
    private readonly metrics: Metrics,
  ) {}

  @Route('GET', 'health', { summary: 'Whether the process answers', answer: 'Health' })
  health(): Schemas['Health'] {
    return { status: 'ok' };
  }

  @Route('GET', 'ready', {
    summary: 'Whether the store answers, and the projections have caught up with it',
    answer: 'Health',
  })
  async ready(): Promise<Schemas['Health']> {
    // This needs no key, so it does not pass on what the store said.
    if (!(await this.store.state()).isReady) throw new HttpRefusal(503, 'The ledger cannot be read just now.');
    return { status: 'ok' };
  }

  @Route('GET', 'metrics', { summary: 'Prometheus metrics', answer: 'text/plain' })
  prometheus(@Called() { reply }: Call): Promise<string> {
    void reply.type('text/plain; version=0.0.4; charset=utf-8');
    return this.metrics.text();
  }
}
