import { LRUCache } from 'lru-cache';
import { addDays, compareText, type Day, END, type LateFacts, present } from '#events';
import { filingsOf, type Known, type Topic } from '#methodology';
import { DayMarks } from '../fold/day-marks';
import type { FactView } from '../fold/fact-view';
import type { Fold } from '../fold/fold';
import type { Timeline } from '../fold/timeline';
import { addTo } from '../search';
import { LateFactCheck, probeMarks } from './late-fact-check';
import type { OnLookup } from './lookups';

/** The first row of a series and day that a lookup did not see. */
interface UnseenRow {
  readonly shelf: 'daily' | 'ticks';
  readonly series: string;
  readonly day: Day;
  readonly position: number;
}

function lateFactsOf(facts: readonly Known[], rows: readonly UnseenRow[]): LateFacts {
  const bySeries = new Map<string, UnseenRow[]>();
  for (const row of rows) addTo(bySeries, `${row.shelf} ${row.series}`, row);
  return {
    positions: facts.map(({ position }) => position).sort((a, b) => a - b),
    series: [...bySeries]
      .sort(([a], [b]) => compareText(a, b))
      .map(([, own]) => ({
        shelf: present(own[0]).shelf,
        name: present(own[0]).series,
        days: [...new Set(own.map(({ day }) => day))].sort(),
      })),
  };
}

/**
 * Finds the late facts that a restatement needs: those imported after a day had closed, which that day looks up once
 * it is restated, and which no closed day had looked for when they came. The old closes of a share that the
 * restatement adds to a composition are such. A dividend announced again after its ex-date is not.
 */
export class LateFactSearch {
  private readonly checks = new LRUCache<number, LateFactCheck>({ max: 8 });
  private readonly judged = new Set<string>();
  private readonly lastImport: Readonly<Record<'daily' | 'ticks' | 'reference', number>>;
  private readonly used = { facts: [] as Known[], rows: [] as UnseenRow[] };
  private unseen = { facts: [] as Known[], rows: [] as UnseenRow[] };
  private isFinished = false;

  constructor(
    private readonly fold: Fold,
    private readonly position: number,
  ) {
    const last = (role: 'daily' | 'ticks' | 'reference'): number =>
      fold.catalog.lastEntry(role, position)?.position ?? 0;
    this.lastImport = { daily: last('daily'), ticks: last('ticks'), reference: last('reference') };
  }

  /** Ends the search, and gives all that it has found. */
  finish(): LateFacts {
    this.isFinished = true;
    return lateFactsOf(this.used.facts, this.used.rows);
  }

  readonly watch =
    (facts: FactView): OnLookup =>
    (shelf, subject, from, through) => {
      if (this.isFinished) return;
      if (shelf === 'daily' || shelf === 'ticks') this.noteRows(facts, shelf, subject, from, through);
      else this.noteFacts(facts, shelf, subject, from, through);
    };

  /** Hands the timeline the late facts that the day just replayed needs. If there are any, it must be replayed again. */
  supplies(timeline: Timeline, day: Day): boolean {
    const cutoff = timeline.knowledge.visibility.cutoff(day);
    if (this.fold.catalog.lastTickPosition(addDays(day, -1), addDays(day, 1), cutoff, this.position) !== undefined) {
      const marks = new DayMarks(this.fold, this.position, day, timeline);
      for (const index of timeline.marksOf(day).indices) probeMarks(marks.calculated(index), index);
    }
    const facts = this.unseen.facts.filter((known) => !this.wasLookedFor(known));
    const rows = this.unseen.rows.filter(
      (row) => !this.checkBefore(row.position).wasLookedUp(row.shelf, row.series, row.day),
    );
    this.unseen = { facts: [], rows: [] };
    if (facts.length + rows.length === 0) return false;
    this.used.facts = this.used.facts.concat(facts);
    this.used.rows = this.used.rows.concat(rows);
    timeline.useLateFacts(lateFactsOf(facts, rows));
    return true;
  }

  private noteRows(facts: FactView, shelf: 'daily' | 'ticks', series: string, from: Day, through: Day): void {
    if (facts.cutoff >= this.lastImport[shelf]) return;
    const { catalog, tape } = this.fold;
    const period = [series, from, through, facts.cutoff, this.position] as const;
    const rows = shelf === 'daily' ? catalog.observations.dailyIn(...period) : tape.packsOf(...period);
    let lastDay = '';
    for (const { day, position } of rows) {
      if (day === lastDay || position <= facts.importedThrough(shelf, series, day)) continue;
      if (shelf === 'daily' && facts.hides(position)) continue;
      lastDay = day;
      // A pack of ticks holds many series at one position.
      const key = `${position} ${series}`;
      if (this.judged.size < this.judged.add(key).size) this.unseen.rows.push({ shelf, series, day, position });
    }
  }

  private noteFacts(facts: FactView, topic: Topic, subject: string, from: Day, through: Day): void {
    if (facts.cutoff >= this.lastImport.reference) return;
    const { filing } = this.fold.references;
    let found = filing.between(topic, subject, addDays(from, -1), through);
    if (topic === 'dividend') {
      // Any announcement of a dividend may be the one that stands, whatever ex-date it gives.
      const keys = new Set([...found, ...facts.between(topic, subject, addDays(from, -1), through)].map(keyOf));
      found = keys.size === 0 ? [] : filing.between(topic, subject, '', END).filter((known) => keys.has(keyOf(known)));
    }
    for (const known of found) {
      const { position } = known;
      if (position > this.position || facts.seesReference(position) || facts.hides(position)) continue;
      if (this.judged.size < this.judged.add(String(position)).size) this.unseen.facts.push(known);
    }
  }

  private wasLookedFor({ fact, day, position }: Known): boolean {
    const days = fact.type === 'DividendAnnounced' ? this.fold.references.exDatesOf(fact.dividend, position) : [day];
    const check = this.checkBefore(position);
    return filingsOf(fact).some(([topic, subject]) => days.some((each) => check.wasLookedUp(topic, subject, each)));
  }

  private checkBefore(position: number): LateFactCheck {
    const before = present(this.fold.catalog.entry(position)).commitStart - 1;
    let check = this.checks.get(before);
    if (check === undefined) this.checks.set(before, (check = new LateFactCheck(this.fold, before)));
    return check;
  }
}

function keyOf({ fact }: Known): string {
  return 'dividend' in fact ? fact.dividend : '';
}
