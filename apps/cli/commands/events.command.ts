import { Command } from 'nest-commander';
import { EVENT_COLUMNS, type EventsQuery, type EventView, MOST_EVENTS } from '#operations';
import {
  type Flag,
  knownAtLine,
  LedgerCommand,
  PERIOD,
  READING,
  reading,
  type ReadingFlags,
  show,
  wholeNumber,
} from '../ledger-command';
import { warn } from '../terminal';
import { eventSummary } from '../views/events';
import { table } from '../views/table';

type Numbers = 'fromPosition' | 'toPosition' | 'limit';
type Flags = ReadingFlags & Omit<EventsQuery, Numbers | 'types'> & Partial<Record<Numbers | 'type', string>>;

/** A refused import has no time of its own, but its facts had dates. */
function timeOf({ time, data: { from, to } }: EventView): string {
  return time || [...new Set([from, to])].filter((day) => typeof day === 'string').join(' to ');
}

const eventTable = (rows: readonly EventView[]): string[] =>
  table(
    {
      position: (row) => row.position,
      id: (row) => row.id,
      type: (row) => row.type,
      time: timeOf,
      actor: (row) => row.actor,
      content: eventSummary,
    },
    rows,
  );

@Command({ name: 'events', description: 'search the events, disregarded input and refused imports included' })
export class EventsCommand extends LedgerCommand<Flags> {
  protected readonly flags: Flag[] = [
    ['--id <id>', 'the event with this id'],
    ['--stream <stream>', 'on one stream, such as instrument-X07 or rate-ESTR'],
    ['--type <types>', 'of these types, separated by commas; a type of fact finds its corrections too'],
    ['--instrument <id>', 'that name this instrument'],
    ['--index <id>', 'that name this index'],
    ['--actor <name>', 'recorded by this actor'],
    ...PERIOD,
    ['--from-position <position>', 'the first position'],
    ['--to-position <position>', 'the last position'],
    ['--disregarded', 'only input that does not count: ignored, cancelled, replaced, left out or refused'],
    ['--newest-first', 'in reverse order'],
    ['--limit <count>', 'how many at most (default: 100 in a table, else 100000)'],
    ...READING,
  ];
  protected readonly examples = [
    'events --instrument X07 --from 2024-06-12 --to 2024-06-12',
    'events --type ImportRefused --format json',
  ];

  protected async execute(_: string[], flags: Flags): Promise<void> {
    const query = {
      ...flags,
      types: flags.type?.split(','),
      fromPosition: wholeNumber(flags.fromPosition, '--from-position'),
      toPosition: wholeNumber(flags.toPosition, '--to-position'),
      limit: wholeNumber(flags.limit, '--limit') ?? ((flags.format ?? 'table') === 'table' ? undefined : MOST_EVENTS),
    };
    const events = await reading(flags, (ledger) => ledger.events(query));
    const { rows, next } = events;
    await show(flags, events, {
      columns: EVENT_COLUMNS,
      rows,
      text: () => [...(rows.length > 0 ? eventTable(rows) : ['No event matches.']), knownAtLine(events, flags)],
    });
    if (next !== null) warn([`There are more: go on with --${flags.newestFirst ? 'to' : 'from'}-position ${next}.`]);
  }
}
