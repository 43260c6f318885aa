import { type DayRecorded, type Fact, isObject, type LevelsPublished, present, Refusal } from '#events';
import { eventOf, type LedgerRecord } from '#ledger';
import { attempt, Incalculable } from '#methodology';
import {
  addTo,
  calculationAt,
  DayMarks,
  type IndexAt,
  levelRowAt,
  type Reading,
  resolveWhen,
  type When,
} from '#projections';
import { itemsOf } from '../tree/items';
import type { Calculation, Item, Version } from './format';
import { Inputs } from './inputs';
import { record } from './recording';
import { spare, versionsIn } from './sparing';

/** An item, and where it is among those of its record. */
export interface FoundItem {
  readonly record: LedgerRecord;
  readonly index: number;
  readonly item: Item;
}

/** All that evidence shows, before it is tied to a tree. */
export interface Gathered {
  readonly time: string;
  readonly level: string;
  readonly calculation: Calculation;
  readonly items: readonly FoundItem[];
}

/** Finds items, taking each record apart once. */
class ItemFinder {
  private readonly byPosition = new Map<number, FoundItem[]>();

  constructor(private readonly reading: Reading) {}

  at(position: number, isWanted: (item: Item) => boolean = () => true): FoundItem | undefined {
    if (!this.byPosition.has(position)) {
      const record = this.reading.fold.catalog.record(position);
      itemsOf(record).forEach((text, index) => {
        const item = JSON.parse(text) as Item;
        addTo(this.byPosition, item.position, { record, index, item });
      });
    }
    return this.byPosition.get(position)?.find(({ item }) => isWanted(item));
  }

  version({ position, side }: Version): FoundItem {
    return present(this.at(position, (item) => 'was' in item === (side === 'was')));
  }

  figure(position: number, index: string): FoundItem | undefined {
    return this.at(position, ({ figure }) => isObject(figure) && figure['index'] === index);
  }
}

/** The determinations to show, and the ids of the corrections that changed the level. */
interface Published {
  readonly determinations: readonly number[];
  readonly corrections: readonly string[];
}

/** The first determination of a close, each that changed it, and the one in force. */
function closesOf({ fold, position, published }: Reading, index: string, { day }: When, inForce: number): Published {
  const [determinations, corrections]: [number[], string[]] = [[], []];
  let before: string | undefined;
  for (const entry of fold.chronicle.entriesOf(day)) {
    if (entry.position > (published ? inForce : position)) break;
    const { levels, causes } = eventOf<DayRecorded>(fold.catalog.record(entry.position));
    const level = levels.find((each) => each.index === index)?.level;
    const isRestatement = entry.type === 'DayRestated';
    if (published ? entry.position !== inForce : level === undefined && !isRestatement) continue;
    if (level !== undefined && (level !== before || entry.position === inForce)) determinations.push(entry.position);
    if (isRestatement && level !== before) corrections.push(...causes.slice(0, 1));
    before = level;
  }
  return { determinations, corrections };
}

/** A restated mark has no determination of its own, so it is calculated again after each restatement. */
function marksOf({ fold, position, published }: Reading, index: string, { day, stamp = 0 }: When): Published {
  const live = fold.catalog.liveMarkAt(day, stamp, position);
  const first =
    live && eventOf<LevelsPublished>(fold.catalog.record(live.position)).levels.find((each) => each.index === index);
  if (!live || !first) return { determinations: [], corrections: [] };
  const corrections: string[] = [];
  let before = first.level;
  for (const { id, treatment, position: madeAt } of published ? [] : fold.chronicle.corrections) {
    if (treatment !== 'restate' || madeAt < live.position || madeAt > position) continue;
    const marks = new DayMarks(fold, fold.catalog.endOfCommit(madeAt), day);
    const after = attempt(() => marks.at(stamp, live).official(index));
    const level = after instanceof Incalculable ? undefined : after?.level;
    if (level !== before) corrections.push(id);
    before = level;
  }
  return { determinations: [live.position], corrections };
}

function versionFinder({ fold }: Reading): (fact: Fact) => Version {
  const versions = new Map<Fact | undefined, Version>();
  for (const { position, treatment, fact, was } of fold.corrected.facts.changes)
    if (treatment === 'forward') versions.set(fact, { position, side: 'fact' }).set(was, { position, side: 'was' });
  return (fact) => present(versions.get(fact));
}

export function gather(reading: Reading, query: IndexAt): Gathered {
  const { index } = query;
  const when = resolveWhen(reading, query);
  const { time, level, flags, event } = levelRowAt(reading, index, when);
  const published =
    when.stamp === undefined ? event && closesOf(reading, index, when, event) : marksOf(reading, index, when);
  if (!published || (flags.includes('provisional') && published.determinations.length === 0))
    throw new Refusal(
      'conflict',
      `The level of ${index} at ${time} is provisional, and may still change. Close ${when.day} first.`,
    );
  if (level === null)
    throw new Refusal('not-found', `${index} was suspended at ${time}, so there is no level to prove.`);

  const { indexDay, mark } = calculationAt(reading, index, when);
  const figure = indexDay.level(mark);
  if (figure === undefined || indexDay.published(figure) !== level)
    throw new Refusal(
      'verification-failed',
      `The ledger holds ${level} for ${time}, but its facts do not give that. Run \`index-ledger verify\`.`,
    );

  const finder = new ItemFinder(reading);
  const itemsIn = (each: Calculation): FoundItem[] => versionsIn(each).map((version) => finder.version(version));
  const { calculation: whole, result } = record(indexDay, mark, versionFinder(reading));
  const calculation = spare(whole, new Inputs(itemsIn(whole).map(({ item }) => item)), result);
  const inputs = itemsIn(calculation);
  const corrections = new Set([...published.corrections, ...inputs.map(({ item }) => item['correction'])]);
  const items = [
    ...inputs,
    ...published.determinations.map((position) => present(finder.figure(position, index))),
    ...reading.fold.chronicle.corrections.flatMap(
      ({ id, position }) => (corrections.has(id) && finder.at(position)) || [],
    ),
  ];
  return { time, level, calculation, items };
}
