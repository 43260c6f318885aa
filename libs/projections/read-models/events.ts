import { Injectable } from '@nestjs/common';
import {
  END,
  EVENT_TYPES,
  type LevelsPublished,
  type ObservationType,
  present,
  quoted,
  Refusal,
  rowAt,
  streamOfSeries,
  suggestion,
} from '#events';
import { eventOf, lastPositionOf } from '#ledger';
import { whyDisregarded } from '#methodology';
import type { Entry } from '../catalog/catalog';
import { searchEntries } from '../catalog/entry-search';
import { BEARING_TYPES, Bearings, bearsOn, NOT_STORED_TYPES } from './event-bearing';
import { type EventView, EventViews } from './event-view';
import { type Answer, type AsOf, checkPeriod, type Period, type Reading, Readings } from './reading';

/** `from` and `to` bound the business dates that an event bears on. With `published`, restatements are left out. */
export interface EventsQuery extends AsOf, Period {
  readonly id?: string;
  readonly stream?: string;
  /** A type of fact also finds the corrections that add, replace or cancel such a fact. */
  readonly types?: readonly string[];
  /** Events that name it, on any stream. */
  readonly instrument?: string;
  readonly index?: string;
  readonly actor?: string;
  readonly fromPosition?: number;
  readonly toPosition?: number;
  /** Only input that does not count: ignored, cancelled, replaced, left out or refused. */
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

/** One search of the events. A record is first judged by the catalog, and read only if it may hold a match. */
class Search {
  private readonly streams: readonly string[];
  private readonly bearings: Bearings;

  constructor(
    private readonly reading: Reading,
    private readonly query: EventsQuery,
  ) {
    this.streams = streamsOf(query);
    this.bearings = new Bearings(reading);
  }

  *events(): Generator<EventView> {
    const { reading, query, streams } = this;
    const views = new EventViews(reading);
    const only = query.id === undefined ? undefined : (views.withId(query.id)?.position ?? 0);
    const low = Math.max(query.fromPosition ?? 1, only ?? 1);
    const high = Math.min(query.toPosition ?? Infinity, only ?? Infinity, reading.position);
    const restatements = new Set(
      reading.fold.chronicle.corrections
        .filter(({ treatment }) => treatment === 'restate')
        .map(({ position }) => position),
    );
    const filter = { ...query, streams, onlyFacts: query.disregarded, always: BEARING_TYPES };
    for (const entry of searchEntries(reading.fold.catalog, filter, low, high)) {
      if (lastPositionOf(entry) < low || (reading.published && restatements.has(entry.commitStart))) continue;
      const rows = this.rowsOf(entry);
      for (const row of query.newestFirst ? rows.reverse() : rows) {
        const position = entry.position + row;
        const event = position >= low && position <= high ? views.at(position, entry) : undefined;
        if (event === undefined || (query.stream !== undefined && event.stream !== query.stream)) continue;
        if (!query.disregarded || event.disregarded || NOT_STORED_TYPES.includes(event.type)) yield event;
      }
    }
  }

  private rowsOf(entry: Entry): number[] {
    const { query, streams } = this;
    if (entry.role === 'ticks' || entry.role === 'daily') return this.rowsOfPack(entry);
    if (entry.role === 'mark' && !this.namesAll(entry)) return [];
    if (!BEARING_TYPES.includes(entry.type)) return !query.disregarded || this.isCorrected(entry.position) ? [0] : [];
    const bearing = this.bearings.of(entry);
    const isWanted =
      (!query.types?.length || query.types.some((type) => bearing.types.includes(type))) &&
      streams.every((stream) => bearing.streams.includes(stream)) &&
      bearsOn(bearing, query);
    return isWanted ? [0] : [];
  }

  private namesAll({ position }: Entry): boolean {
    const record = this.reading.fold.catalog.record(position);
    const named = [record.stream, ...eventOf<LevelsPublished>(record).levels.map(({ index }) => `index-${index}`)];
    return this.streams.every((stream) => named.includes(stream));
  }

  private rowsOfPack(entry: Entry): number[] {
    const { reading, query, streams } = this;
    const { calendar } = reading.knowledge;
    const type = entry.type as ObservationType;
    const counts = (stamp: number | null): boolean =>
      !whyDisregarded(calendar, { type, name: '', day: entry.lastDay, stamp: stamp ?? undefined });
    const allCount = entry.role === 'ticks' && counts(entry.firstStamp) && counts(entry.lastStamp);
    if (
      query.disregarded &&
      allCount &&
      !reading.fold.corrected.touch(entry.position, lastPositionOf(entry), reading.position)
    )
      return [];
    const { pack } = reading.fold.tape.open(entry.position);
    const isWanted = pack.names.map((name) => streams.every((stream) => stream === streamOfSeries(type, name)));
    return [...pack.of.keys()].filter((row) => {
      const day = pack.day ?? present(pack.dates?.[row]);
      if (!isWanted[present(pack.of[row])] || day < (query.from ?? '') || day > (query.to ?? END)) return false;
      if (!query.disregarded || this.isCorrected(entry.position + row)) return true;
      return !allCount && whyDisregarded(calendar, rowAt(type, pack, row).observation) !== undefined;
    });
  }

  private isCorrected(origin: number): boolean {
    return this.reading.fold.corrected.isCorrected(origin, this.reading.position);
  }
}

/** Every event that matches, however many there are. */
export function searchEvents(reading: Reading, query: EventsQuery): Generator<EventView> {
  return new Search(reading, { ...query, types: query.types && [...new Set(query.types)] }).events();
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
      for (const event of searchEvents(reading, query)) {
        if (rows.length === limit) return { rows, next: event.position };
        rows.push(event);
      }
      return { rows, next: null };
    });
  }
}
