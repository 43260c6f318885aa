import { compareText, type DayRecorded, plural } from '#events';
import { eventOf } from '#ledger';
import { Decimal, fixed, type States } from '#methodology';
import type { Reading } from '#projections';
import { basisPointsOf, type GapMeasure, placesOf, type Sample, type Step } from './gaps';
import type { FindingKind, GapChange, Happening } from './reconciliation';
import { Reruns, type Run, type Stretch, type Supposition } from './rerun';
import { FactsInStretch, type Suspect, suspectsIn } from './suspects';
import { traceShare } from './tracing';

/** About a minute's work. Beyond it, changes are still listed, but not looked into. */
const MOST_DAYS_RERUN = 12_000;
/** In multiples of what rounding can do. */
const TRACEABLE = 50;

/** Faults that earlier changes equalled and that leave the other side with other shares, so that they go on telling. */
interface Lasting {
  readonly suppositions: readonly Supposition[];
  readonly sentences: readonly string[];
  readonly states?: States;
}

const NOTHING_LASTING: Lasting = { suppositions: [], sentences: [] };

interface Inquiry {
  readonly samples: readonly Sample[];
  readonly stretch: Stretch;
  readonly change: Decimal;
  readonly noise: Decimal;
  /** The ledger's own calculation, and that under the lasting faults. */
  readonly base: Run;
  readonly model: Run;
}

interface Finding {
  readonly kind: FindingKind;
  readonly finding: string;
  readonly happenings: readonly Happening[];
  /** What the lasting faults leave of the change, and the level that they give. */
  readonly rest: { readonly points: Decimal; readonly level: Decimal };
}

interface Weighed {
  readonly suspect: Suspect;
  readonly happening: Happening;
  readonly match?: { readonly supposition: Supposition; readonly run: Run };
}

/** Far below any published digit, and far above the last digits of a calculation. */
const UNFELT = '1e-12';

/** A dividend or a booking moves a level once. The others change what is held. */
const isLasting = ({ kind }: Happening): boolean => kind !== 'dividend' && kind !== 'correction';

const stepOf = (before: string, after: string): Step => ({ before: new Decimal(before), after: new Decimal(after) });

/**
 * Finds the days on which the gap changes, and looks into each. What a happening is worth is not estimated: the days
 * are calculated again without it, so that it holds for every kind of index.
 */
export class GapChanges {
  readonly changes: GapChange[] = [];
  readonly notes: string[] = [];
  private readonly reruns: Reruns;
  private lasting = NOTHING_LASTING;
  private last: (Finding & { readonly time: string; readonly noise: Decimal; readonly isAlone: boolean }) | undefined;

  constructor(
    private readonly reading: Reading,
    private readonly index: string,
    private readonly measure: GapMeasure,
    private readonly tolerance: string,
  ) {
    this.reruns = new Reruns(reading, index);
  }

  /** Takes a sample, between the one before it and the next few. Before the first, the sides are taken to agree. */
  add(samples: readonly [Sample, Sample, ...Sample[]], isFirst: boolean): void {
    const [before, now] = samples;
    const [ours, theirs] = [stepOf(before.ours.level, now.ours.level), stepOf(before.theirs, now.theirs)];
    const [change, noise] = [this.measure.change(ours, theirs), this.measure.noise(ours, theirs)];
    const gap = ours.after.minus(theirs.after);
    const hasChanged = change.abs().gt(Decimal.max(noise, this.tolerance)) && !gap.eq(ours.before.minus(theirs.before));
    const stretch = { from: before.when, to: now.when };
    if (!hasChanged) return this.passOver(stretch, change, noise);

    const found = this.inquire({ samples, stretch, change, noise }, this.restatement(before, now, change, noise));
    const { kind, finding, happenings } = this.withLast(
      found ?? this.unexplained([], change, ours.after),
      now.time,
      noise,
    );
    const places = placesOf(now.ours.level);
    this.changes.push({
      time: now.time,
      since: isFirst ? null : before.time,
      gap: fixed(gap, places),
      points: fixed(change, places),
      basisPoints: basisPointsOf(change, theirs.after),
      kind,
      finding: gap.abs().lte(noise) ? `${finding} The gap closes.` : finding,
      happenings: happenings.map((each) => ({
        ...each,
        points: each.points && fixed(new Decimal(each.points), places),
      })),
    });
  }

  private get isSpent(): boolean {
    return this.reruns.spent > MOST_DAYS_RERUN;
  }

  /** A lasting fault is forgotten once it foretells a change that does not come. */
  private passOver(stretch: Stretch, change: Decimal, noise: Decimal): void {
    this.last = undefined;
    if (this.lasting === NOTHING_LASTING) return;
    const runs = this.runs(stretch);
    const holds = runs && this.measure.change(runs.base, runs.model).minus(change).abs().lte(noise);
    this.lasting = holds ? { ...this.lasting, states: runs.model.states } : NOTHING_LASTING;
  }

  private runs(stretch: Stretch, facts?: FactsInStretch): Pick<Inquiry, 'base' | 'model'> | undefined {
    if (this.isSpent || stretch.from.day === stretch.to.day) return undefined;
    const base = this.reruns.run(stretch, [], undefined, facts?.onRead);
    const { suppositions, states } = this.lasting;
    const model = suppositions.length === 0 ? base : this.reruns.run(stretch, suppositions, states);
    return base && { base, model: model ?? base };
  }

  private inquire(question: Omit<Inquiry, 'base' | 'model'>, restated: Happening[]): Finding | undefined {
    const { stretch, change, noise } = question;
    const facts = new FactsInStretch(stretch);
    const runs = this.runs(stretch, facts);
    if (this.isSpent && this.notes.length === 0)
      this.notes.push(
        `The changes from ${stretch.to.day} on were not all looked into, being too many. Give --from to start there.`,
      );
    if (runs === undefined) return undefined;
    const inquiry = { ...question, ...runs };
    const { sentences } = this.lasting;
    const foretold = this.measure.change(runs.base, runs.model);
    const suspects = [...facts.suspects, ...suspectsIn(runs.base)].sort((a, b) => compareText(a.day, b.day));
    const isForetold = change.minus(foretold).abs().lte(noise);
    const weighed = suspects.flatMap((suspect) => this.weigh(suspect, inquiry, !isForetold));
    const isOpen = (): boolean =>
      !isForetold && !restated.some(({ equalsChange }) => equalsChange) && !weighed.some(({ match }) => match);
    if (isOpen()) weighed.push(...this.dividendsTogether(weighed, inquiry));
    if (isOpen()) weighed.push(...this.traced(inquiry));
    const happenings = [...restated, ...weighed.map(({ happening }) => happening)];

    const [matched] = weighed.flatMap(({ happening, match }) =>
      match && isLasting(happening) ? { happening, ...match } : [],
    );
    this.lasting = matched
      ? {
          suppositions: [...this.lasting.suppositions, matched.supposition],
          sentences: [...sentences, matched.happening.sentence],
          states: matched.run.states,
        }
      : sentences.length > 0
        ? { ...this.lasting, states: runs.model.states }
        : NOTHING_LASTING;

    const equal = happenings.filter(({ equalsChange }) => equalsChange).map(({ sentence }) => sentence);
    const unexplained = this.unexplained(happenings, change.minus(foretold), runs.base.after.minus(foretold));
    if (equal.length > 0) {
      const which = equal.length === 1 ? 'It equals this:' : `It equals each of ${equal.length}:`;
      return { ...unexplained, kind: 'equals', finding: `${which} ${equal.join(' ')}` };
    }
    return isForetold
      ? { ...unexplained, kind: 'follows', finding: `It follows from this: ${sentences.join(' ')}` }
      : unexplained;
  }

  private weigh(suspect: Suspect, inquiry: Inquiry, mayEqual: boolean): Weighed | [] {
    const { alternatives, onlyIfFelt, ...described } = suspect;
    const { stretch, change, noise, base, model } = inquiry;
    const { suppositions, states } = this.lasting;
    let points: Decimal | undefined;
    for (const supposition of this.isSpent ? [] : alternatives) {
      const run = this.reruns.run(stretch, [...suppositions, supposition], states);
      if (run === undefined) continue;
      const whole = this.measure.change(base, run);
      const own = whole.minus(this.measure.change(base, model));
      if (mayEqual && change.minus(whole).abs().lte(noise)) {
        const { sentence = described.sentence } = supposition;
        const happening = { ...described, sentence, points: own.toString(), equalsChange: true };
        return { suspect, happening, match: { supposition, run } };
      }
      // A supposed split says nothing unless it fits.
      if (supposition.sentence === undefined) points = own;
    }
    if (onlyIfFelt && points?.abs().lt(UNFELT)) return [];
    return { suspect, happening: { ...described, points: points?.toString(), equalsChange: false } };
  }

  /** A feed that fails loses a whole day's dividends. */
  private dividendsTogether(weighed: readonly Weighed[], inquiry: Inquiry): Weighed[] {
    const dividends = weighed.map(({ suspect }) => suspect).filter(({ kind }) => kind === 'dividend');
    if (dividends.length < 2) return [];
    const lacks: Supposition['lacks'] = (known) =>
      dividends.some(({ alternatives }) => alternatives.some((each) => each.lacks?.(known)));
    const sentence = `All ${plural(dividends.length, 'dividend')} together.`;
    const all = this.weigh(
      { kind: 'dividend', day: inquiry.stretch.to.day, sentence, alternatives: [{ lacks }] },
      inquiry,
      true,
    );
    return [all].flat().filter(({ match }) => match);
  }

  /** Only a change that is far above rounding leaves a trail that can be told from it. */
  private traced(inquiry: Inquiry): Weighed[] {
    const { samples, stretch, change, noise, base } = inquiry;
    if (this.lasting !== NOTHING_LASTING || this.isSpent || change.abs().lt(noise.times(TRACEABLE))) return [];
    this.reruns.spent += samples.length;
    const suspect = traceShare(this.reading, this.index, samples, (supposition) => {
      const run = this.reruns.run(stretch, [supposition]);
      return run && this.measure.change(base, run).div(change);
    });
    return suspect ? [this.weigh(suspect, inquiry, true)].flat().filter(({ match }) => match) : [];
  }

  private restatement(before: Sample, now: Sample, change: Decimal, noise: Decimal): Happening[] {
    const [first, second] = [before, now].map(({ ours }) => ours.publishedLevel ?? ours.level) as [string, string];
    const points = this.measure.change(stepOf(before.ours.level, now.ours.level), stepOf(first, second));
    if (points.abs().lte(noise)) return [];
    const { chronicle, catalog } = this.reading.fold;
    const ids = [before, now]
      .flatMap(({ when }) => chronicle.entriesOf(when.day))
      .filter(({ type, position }) => type === 'DayRestated' && position <= this.reading.position)
      .flatMap(({ position }) => eventOf<DayRecorded>(catalog.record(position)).causes);
    const by = ids.length > 0 ? ` by ${[...new Set(ids)].join(', ')}` : '';
    const { time, ours } = now.ours.publishedLevel ? now : before;
    return [
      {
        kind: 'correction',
        day: now.when.day,
        sentence: `The restatement${by}: ${time} was first published as ${ours.publishedLevel}.`,
        points: points.toString(),
        equalsChange: change.minus(points).abs().lte(noise),
      },
    ];
  }

  private unexplained(happenings: readonly Happening[], points: Decimal, level: Decimal): Finding {
    const finding = 'Nothing that the ledger did equals it: look for a fact that only the other side has.';
    return { kind: 'unexplained', finding, happenings, rest: { points, level } };
  }

  /** A change that the next one undoes is not a missed event but a figure that was off for one day. */
  private withLast(found: Finding, time: string, noise: Decimal): Finding {
    const { last } = this;
    // Where the gap changes every day, two changes may cancel by chance.
    this.last = { ...found, time, noise, isAlone: last?.kind !== 'unexplained' };
    if (!last?.isAlone || last.kind === 'follows' || found.kind !== 'unexplained') return found;
    if (this.measure.together(last.rest, found.rest).abs().gt(noise.plus(last.noise))) return found;
    const earlier = this.changes.pop() as GapChange;
    const isCarried = earlier.happenings.some(({ kind }) => kind === 'carried-input');
    const cause = isCarried ? 'a carried input' : 'a price that one side has wrong';
    this.changes.push(
      earlier.kind === 'equals'
        ? { ...earlier, finding: `${earlier.finding} It is undone on ${time}.` }
        : { ...earlier, kind: 'passes', finding: `It is undone on ${time}, as the effect of ${cause} would be.` },
    );
    this.last = undefined;
    return { ...found, kind: 'undoes', finding: `It undoes the change of ${last.time}.` };
  }
}
