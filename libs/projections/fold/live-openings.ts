import { LRUCache } from 'lru-cache';
import type { Day, LevelsPublished, Stamp } from '#events';
import { eventOf } from '#ledger';
import type { Oversight } from '#methodology';
import type { Catalog } from '../catalog/catalog';

interface Published {
  readonly stamp: Stamp;
  readonly position: number;
}

interface IndexOpening {
  /** Its indicative marks before it opened. */
  readonly held: Published[];
  opened?: Published;
}

interface DayOpenings {
  readThrough: number;
  nextStamp: Stamp;
  readonly indices: Map<string, IndexOpening>;
}

/** Marks only go forward and never change, so each is read once, however many later ones ask. */
const DAYS_READ = new WeakMap<Catalog, LRUCache<Day, DayOpenings>>();

function openingsOn(catalog: Catalog, day: Day, through: number): DayOpenings {
  const days = DAYS_READ.get(catalog) ?? new LRUCache<Day, DayOpenings>({ max: 8 });
  const openings: DayOpenings = days.get(day) ?? { readThrough: 0, nextStamp: 0, indices: new Map() };
  DAYS_READ.set(catalog, days.set(day, openings));
  if (through <= openings.readThrough) return openings;
  for (const { position, lastStamp } of catalog.entriesOfDay('mark', day, through, openings.nextStamp)) {
    const mark = { stamp: lastStamp ?? 0, position };
    for (const { index, status } of eventOf<LevelsPublished>(catalog.record(position)).levels) {
      const opening = openings.indices.get(index) ?? { held: [] };
      openings.indices.set(index, opening);
      if (status === 'opening' || status === 'live') opening.opened ??= mark;
      else if (status === 'indicative' && !opening.opened) opening.held.push(mark);
    }
    openings.nextStamp = mark.stamp + 1;
  }
  openings.readThrough = through;
  return openings;
}

/** How far an index had come towards its opening in the live marks up to a position. */
export function publishedOpening(
  catalog: Catalog,
  day: Day,
  index: string,
  through: number,
): ReturnType<Oversight['published']> {
  const { held = [], opened } = openingsOn(catalog, day, through).indices.get(index) ?? {};
  return {
    opened: opened && opened.position <= through ? opened.stamp : undefined,
    heldThrough: held.findLast(({ position }) => position <= through)?.stamp,
  };
}

interface PreOpenings {
  readonly day: Day;
  through: number;
  readonly last: Map<string, Stamp>;
}

const PRE_OPENINGS_READ = new WeakMap<Catalog, PreOpenings>();

/** The last mark of a day, up to a position, at which an index was published live as pre-opening. */
export function lastPreOpening(catalog: Catalog, day: Day, index: string, through: number): Stamp | undefined {
  let read = PRE_OPENINGS_READ.get(catalog);
  if (read?.day !== day || read.through > through)
    PRE_OPENINGS_READ.set(catalog, (read = { day, through: 0, last: new Map() }));
  if (read.through < through)
    for (const later of catalog.preOpenings(day, read.through, through)) read.last.set(...later);
  read.through = through;
  return read.last.get(index);
}
