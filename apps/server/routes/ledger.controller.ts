import { Readable } from 'node:stream';
import { setImmediate as breathe } from 'node:timers/promises';
import { Controller, Inject } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { ROLES } from '#events';
import {
  EFFECT_COLUMNS,
  effectRows,
  EVENT_COLUMNS,
  type FactOf,
  fields,
  INDEX_COLUMNS,
  type IndexLedger,
  MOST_EVENTS,
} from '#operations';
import { Places } from '../access/places';
import { eventFor } from '../access/withheld';
import { Background } from '../background/background';
import { listed, tabled } from '../http/lists';
import { AS_OF, type Call, Called, LIST, PERIOD, Route, TABLE } from '../http/route';
import type { Schemas } from '../schemas';
import { HTTP_LIMITS, LEDGER } from '../settings';

const INSTRUMENT_COLUMNS = fields<FactOf<'InstrumentListed'>>('instrument', 'name', 'currency', 'taxCountry', 'isin');

@ApiTags('Ledger')
@Controller()
export class LedgerController {
  private readonly exports = new Places('exports', HTTP_LIMITS.exports, HTTP_LIMITS.exportsPerKey);

  constructor(
    @Inject(LEDGER) private readonly ledger: IndexLedger,
    private readonly background: Background,
  ) {}

  @Route('GET', 'v1/me', { summary: 'Whose key this is, and what it may do', roles: ROLES, answer: 'Caller' })
  me(@Called() { key }: Call): Schemas['Caller'] {
    const { name = null, roles = ['reader'] as const, expiresAt = null } = key ?? {};
    return { name, roles, readOnly: key === undefined, expiresAt };
  }

  @Route('GET', 'v1/head', {
    summary: 'The position and hash of the last event',
    roles: ROLES,
    parameters: AS_OF,
    answer: 'Head',
  })
  head(@Called() { parameters }: Call): Promise<unknown> {
    return this.ledger.head(parameters);
  }

  @Route('GET', 'v1/status', {
    summary: 'The indices, the last closed day, and what the next close lacks',
    parameters: TABLE,
    answer: 'Status',
  })
  async status(@Called() call: Call): Promise<unknown> {
    const status = await this.ledger.status(call.parameters);
    return tabled(call, 'indices', status, INDEX_COLUMNS, status.indices);
  }

  @Route('GET', 'v1/instruments', { summary: 'The listed instruments', parameters: LIST, answer: 'InstrumentPage' })
  instruments(@Called() call: Call): Promise<unknown> {
    return listed(call, {
      name: 'instruments',
      columns: INSTRUMENT_COLUMNS,
      fetch: (asOf) => this.ledger.instruments(asOf),
    });
  }

  @Route('GET', 'v1/events', {
    summary: 'Search the events',
    parameters: [
      'id',
      'stream',
      'type',
      'instrument',
      'index',
      'actor',
      ...PERIOD,
      'fromPosition',
      'toPosition',
      'disregarded',
      'newestFirst',
      ...LIST,
    ],
    answer: 'EventPage',
  })
  events(@Called() call: Call): Promise<unknown> {
    const { type, newestFirst } = call.parameters;
    return listed(call, {
      name: 'events',
      columns: EVENT_COLUMNS,
      placeOf: ({ position }) => String(position),
      fetch: async (asOf, from, enough) => {
        const bound = from === undefined ? {} : { [newestFirst ? 'toPosition' : 'fromPosition']: Number(from) || 0 };
        const { position, rows } = await this.ledger.events({
          ...call.parameters,
          ...asOf,
          ...bound,
          types: type?.split(','),
          limit: Math.min(enough, MOST_EVENTS),
        });
        return { position, rows: rows.map((event) => eventFor(call, event)) };
      },
    });
  }

  @Route('GET', 'v1/diff', {
    summary: 'Which figures differ between two positions, and why',
    required: ['since'],
    parameters: TABLE,
    answer: 'Diff',
  })
  async diff(@Called() call: Call): Promise<unknown> {
    const { knownAt, published, since = '' } = call.parameters;
    const diff = await this.background.run('diff', { knownAt, published, since });
    return tabled(call, 'diff', diff, EFFECT_COLUMNS, effectRows(diff));
  }

  @Route('GET', 'v1/export', {
    summary: 'The whole ledger as JSON Lines, with its hashes',
    givesKeyHashes: true,
    parameters: ['knownAt'],
    answer: 'application/x-ndjson',
  })
  async export(@Called() { parameters: { knownAt }, key, reply }: Call): Promise<Readable> {
    const { head, lines } = await this.ledger.export({ knownAt });
    const leave = this.exports.take(key?.name ?? '');
    async function* unhurried(): AsyncGenerator<string> {
      for await (const line of lines) {
        yield line;
        await breathe();
      }
    }
    // A client that stops reading must not keep its place for ever.
    reply.raw.setTimeout(HTTP_LIMITS.requestMilliseconds, () => reply.raw.destroy());
    void reply
      .type('application/x-ndjson')
      .header('content-disposition', `attachment; filename="ledger-${head.position}.jsonl"`);
    return Readable.from(unhurried(), { objectMode: false }).on('close', leave);
  }
}
