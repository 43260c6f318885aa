import { Controller, Inject } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { firstValueFrom, from, timeout } from 'rxjs';
import type { IndexLedger } from '#operations';
import { HttpRefusal } from '../http/problem';
import { type Call, Called, Route } from '../http/route';
import { Metrics } from '../metrics';
import type { Schemas } from '../schemas';
import { LEDGER } from '../settings';

const READY_WITHIN_MS = 2_000;

@ApiTags('Probes')
@Controller()
export class ProbesController {
  constructor(
    @Inject(LEDGER) private readonly ledger: IndexLedger,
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
    await firstValueFrom(from(this.ledger.head({ knownAt: 0 })).pipe(timeout(READY_WITHIN_MS))).catch(() =>
      Promise.reject(new HttpRefusal(503, 'The ledger cannot be read just now.')),
    );
    return { status: 'ok' };
  }

  @Route('GET', 'metrics', { summary: 'Prometheus metrics', answer: 'text/plain' })
  prometheus(@Called() { reply }: Call): Promise<string> {
    void reply.type('text/plain; version=0.0.4; charset=utf-8');
    return this.metrics.text();
  }
}
