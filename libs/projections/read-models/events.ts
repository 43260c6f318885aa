import { Injectable } from '@nestjs/common';
import {
  END,
  EVENT_TYPES,
  type ObservationType,
  present,
  quoted,
  Refusal,
  rowAt,
  streamOfSeries,
  suggestion,
} from '#events';
import { lastPositionOf } from '#ledger';
import { whyDisregarded } from '#methodology';
import type { Entry } from '../catalog/catalog';
import { searchEntries } from '../catalog/entry-search';
import { type EventView, EventViews } from './event-view';
import { type Answer, type AsOf, checkPeriod, type Period, type Reading, Readings } from './reading';

/** `from` and `to` bound the business date. With `published`, restatements are left out. */
export interface EventsQuery extends AsOf, Period {
  readonly id?: string;
  readonly stream?: string;
  readonly types?: readonly string[];
  /** Events that name it, on any stream. */
  readonly instrument?: string;
  readonly index?: string;
  readonly actor?: string;
  readonly fromPosition?: number;
  readonly toPosition?: number;
  /** Only input that the calculation ignores, and refused imports. */
  readonly disregarded?: boolean;
  readonly newestFirst?: boolean;
  readonly limit?: number;
}

export interface Events extends Answer {
  readonly rows: readonly EventView[];
  /** If there are more: the position of the next, for `fromPosition` or, newest first, `toPosition`. */
  readonly next: number | null;
}

export const DEFAULT_EVENTS = 100;
export const MOST_EVENTS = 100_000;

function streamsOf({ stream, instrument, index }: EventsQuery): string[] {
  return [stream, instrument && `instrument-${instrument}`, index && `index-${index}`].filter((name): name is string =>
    Boolean(name),
  );
}

function matchingRows({ fold, knowledge: { calendar } }: Reading, query: EventsQuery, entry: Entry): number[] {
  const type = entry.type as ObservationType;
  const counts = (stamp: number | null): boolean =>
    !whyDisregarded(calendar, { type, name: '', day: entry.lastDay, stamp: stamp ?? undefined });
  if (query.disregarded && entry.role === 'ticks' && counts(entry.firstStamp) && counts(entry.lastStamp)) return [];
  const { pack } = fold.tape.open(entry.position);
  const isWanted = pack.names.map((name) => streamsOf(query).every((stream) => stream === streamOfSeries(type, name)));
  return [...pack.of.keys()].filter((row) => {
    const day = pack.day ?? present(pack.dates?.[row]);
    if (!isWanted[present(pack.of[row])] || day < (query.from ?? '') || day > (query.to ?? END)) return false;
    return !query.disregarded || whyDisregarded(calendar, rowAt(type, pack, row).observation) !== undefined;
  });
}

function* matches(reading: Reading, query: EventsQuery): Generator<EventView> {
  const views = new EventViews(reading);
  const only = query.id === undefined ? undefined : (views.withId(query.id)?.position ?? 0);
  const low = Math.max(query.fromPosition ?? 1, only ?? 1);
  const high = Math.min(query.toPosition ?? Infinity, only ?? Infinity, reading.position);
  const restatements = new Set(
    reading.fold.chronicle.corrections
      .filter(({ treatment }) => treatment === 'restate')
      .map(({ position }) => position),
  );
  const filter = { ...query, streams: streamsOf(query), mayBeDisregarded: query.disregarded };
  for (const entry of searchEntries(reading.fold.catalog, filter, low, high)) {
    if (lastPositionOf(entry) < low || (reading.published && restatements.has(entry.commitStart))) continue;
    const rows = entry.role === 'ticks' || entry.role === 'daily' ? matchingRows(reading, query, entry) : [0];
    for (const row of query.newestFirst ? rows.reverse() : rows) {
      const position = entry.position + row;
      const event = position >= low && position <= high ? views.at(position, entry) : undefined;
      if (event && (query.stream === undefined || event.stream === query.stream)) yield event;
    }
  }
}

function check(query: EventsQuery, limit: number): void {
  checkPeriod(query);
  if (!Number.isInteger(limit) || limit < 1 || limit > MOST_EVENTS)
    throw new Refusal('usage', `The limit must be a whole number from 1 to ${MOST_EVENTS}.`);
  const unknown = query.types?.find((type) => !EVENT_TYPES.includes(type));
  if (unknown !== undefined) {
    throw new Refusal(
      'usage',
      `${quoted(unknown)} is not a type of event. ${suggestion(unknown, EVENT_TYPES) || `They are ${EVENT_TYPES.join(', ')}.`}`.trim(),
    );
  }
}

@Injectable()
export class EventProjection {
  constructor(private readonly readings: Readings) {}

  events(query: EventsQuery = {}): Promise<Events> {
    return this.readings.answer(query, (reading) => {
      const { limit = DEFAULT_EVENTS } = query;
      check(query, limit);
      const rows: EventView[] = [];
      for (const event of matches(reading, { ...query, types: query.types && [...new Set(query.types)] })) {
        if (rows.length === limit) return { rows, next: event.position };
        rows.push(event);
      }
      return { rows, next: null };
    });
  }
}
