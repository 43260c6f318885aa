import { once } from 'node:events';
import type { ServerResponse } from 'node:http';
import { Controller, Inject, type OnModuleDestroy } from '@nestjs/common';
import { ApiHeader, ApiTags } from '@nestjs/swagger';
import { auditTime, interval, merge, startWith, throttle } from 'rxjs';
import { type IndexLedger, Refusal } from '#operations';
import { Places } from '../access/places';
import { LEVEL_READERS } from '../access/roles';
import { eventFor, streamedTypesFor } from '../access/withheld';
import { type Call, Called, Route } from '../http/route';
import { Metrics } from '../metrics';
import { HTTP_LIMITS, LEDGER } from '../settings';

const EVENTS_PER_READ = 200;
const HEARTBEAT_MS = 15_000;
/** Under a busy feed, this many milliseconds of commits are looked at together. */
const GATHER_MS = 25;

/** Server-sent events. Each client reads on from its own position in the ledger, so nothing is queued for it. */
@ApiTags('Ledger')
@Controller()
export class StreamController implements OnModuleDestroy {
  private readonly clients = new Set<ServerResponse>();
  private readonly places = new Places('streams', HTTP_LIMITS.streams, HTTP_LIMITS.streamsPerKey);

  constructor(
    @Inject(LEDGER) private readonly ledger: IndexLedger,
    private readonly metrics: Metrics,
  ) {}

  @ApiHeader({
    name: 'Last-Event-ID',
    required: false,
    description: 'Resume after this position. Without it the stream starts at fromPosition, or else at the head.',
  })
  @Route('GET', 'v1/stream', {
    summary: 'Levels and other determinations as they are stored',
    roles: LEVEL_READERS,
    parameters: ['type', 'index', 'fromPosition'],
    answer: 'text/event-stream',
  })
  async stream(@Called() call: Call): Promise<void> {
    const { request, reply, parameters } = call;
    const filter = { types: streamedTypesFor(call), index: parameters.index };
    const { position: head } = await this.ledger.events({ ...filter, limit: 1, toPosition: 0 });
    const asked =
      request.headers['last-event-id'] ??
      (parameters.fromPosition === undefined ? head : Math.max(0, parameters.fromPosition - 1));
    let sent = Number(asked);
    if (!/^\d+$/.test(String(asked)) || sent > head)
      throw new Refusal('usage', `A stream resumes after a position from 0 to the head, ${head}.`);
    const leave = this.places.take(call.key?.name);
    const response = reply.hijack().raw;
    if (response.destroyed) return leave();
    response.writeHead(200, {
      'content-type': 'text/event-stream',
      'cache-control': 'no-store',
      'x-accel-buffering': 'no',
    });
    // The first id lets a client that is cut off before any event resume without a gap.
    response.write(`retry: 2000\nid: ${sent}\n\n`);

    const write = async (text: string): Promise<void> => {
      if (!response.write(text))
        await once(response, 'drain', { signal: AbortSignal.timeout(HTTP_LIMITS.slowClientMilliseconds) });
    };
    let beatAt = performance.now();
    const catchUp = async (): Promise<void> => {
      for (let next: number | null = sent + 1; next !== null && !response.destroyed;) {
        if (!(await call.isStillAllowed())) return void response.end();
        const page = await this.ledger.events({ ...filter, fromPosition: sent + 1, limit: EVENTS_PER_READ });
        for (const event of page.rows)
          await write(
            `id: ${event.position}\nevent: ${event.type}\ndata: ${JSON.stringify(eventFor(call, event))}\n\n`,
          );
        next = page.next;
        sent = next === null ? page.position : next - 1;
      }
      if (performance.now() - beatAt < HEARTBEAT_MS / 2) return;
      beatAt = performance.now();
      await write(': still here\n\n');
    };
    const subscription = merge(this.ledger.positions$.pipe(auditTime(GATHER_MS)), interval(HEARTBEAT_MS))
      .pipe(
        startWith(0),
        throttle(() => catchUp().catch(() => response.destroy()), { leading: true, trailing: true }),
      )
      .subscribe();
    this.metrics.streams.set(this.clients.add(response).size);
    response
      .on('error', () => undefined)
      .on('close', () => {
        subscription.unsubscribe();
        leave();
        this.clients.delete(response);
        this.metrics.streams.set(this.clients.size);
      });
  }

  onModuleDestroy(): void {
    this.clients.forEach((response) => response.end().socket?.destroySoon());
  }
}
