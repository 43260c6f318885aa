import {
  addDays,
  BEGINNING,
  businessDayOf,
  CHANGE_TYPES,
  CORRECTION_TYPES,
  type Day,
  dayOfTime,
  END,
  type Fact,
  isObservation,
  present,
  PROPOSAL_ENDS,
  PROPOSAL_TYPES,
  shiftMonth,
  streamOf,
} from '#events';
import { eventOf } from '#ledger';
import { filingsOf } from '#methodology';
import type { Entry } from '../catalog/catalog';
import type { Correction } from '../known/chronicle';
import { bookingDayOf } from './booking';
import { type FactChange, restatedDaysOf } from './corrections';
import type { Period, Reading } from './reading';

/** What an event is about, where its own type, stream and time do not say. */
export interface Bearing {
  readonly types: readonly string[];
  readonly streams: readonly string[];
  readonly periods: readonly Required<Period>[];
}

/** Records of input that the ledger did not take. */
export const NOT_STORED_TYPES: readonly string[] = ['ImportRefused', 'FactsLeftOut'];

/** An override bears on its whole month, and the controls have no date but that of their recording. */
const UNDATED_DECISIONS: readonly string[] = ['ReviewOverridden', 'RolloverOverridden', 'ControlsSet'];

export const BEARING_TYPES: readonly string[] = [
  ...UNDATED_DECISIONS,
  ...CORRECTION_TYPES,
  ...NOT_STORED_TYPES,
  ...PROPOSAL_TYPES,
  ...Object.keys(PROPOSAL_ENDS),
];

/** The fields of those events that tell what they are about. */
interface Dated extends Period {
  readonly proposal?: string;
  readonly streams?: readonly string[];
  readonly lines?: readonly Fact[];
  readonly preview?: { readonly facts?: readonly FactChange[]; readonly indices?: readonly Required<Period>[] };
}

const onDay = (day: Day): Required<Period> => ({ from: day, to: day });

const versionsOf = ({ was, fact }: Pick<FactChange, 'was' | 'fact'>): Fact[] => [was ?? [], fact ?? []].flat();

/** A listing has no date. */
function periodsOf(facts: readonly Fact[]): Required<Period>[] {
  const days = [...new Set(facts.map(businessDayOf))].filter((day) => day !== BEGINNING);
  const months = facts.flatMap((fact) => ('month' in fact && !isObservation(fact) ? fact.month : []));
  const whole = (month: string): Required<Period> => ({
    from: `${month}-01`,
    to: addDays(`${shiftMonth(month, 1)}-01`, -1),
  });
  return [...days.map(onDay), ...months.map(whole)];
}

function streamsNaming(fact: Fact): string[] {
  if (isObservation(fact)) return [streamOf(fact)];
  const instruments =
    fact.type === 'CompositionSet'
      ? fact.constituents.map(({ instrument }) => instrument)
      : 'instrument' in fact
        ? filingsOf(fact).map(([, subject]) => subject)
        : [];
  return [streamOf(fact), ...instruments.map((instrument) => `instrument-${instrument}`)];
}

export function bearsOn({ periods }: Pick<Bearing, 'periods'>, { from, to }: Period): boolean {
  if (from === undefined && to === undefined) return true;
  return periods.some((period) => period.to >= (from ?? BEGINNING) && period.from <= (to ?? END));
}

/** Works out what corrections, proposals, refusals and a few decisions bear on. */
export class Bearings {
  private readonly ofCorrections = new Map<number, readonly Required<Period>[]>();

  constructor(private readonly reading: Reading) {}

  of(entry: Entry): Bearing {
    const { catalog, corrected } = this.reading.fold;
    if (CHANGE_TYPES.includes(entry.type)) {
      const facts = corrected.between(entry.position - 1, entry.position).flatMap(versionsOf);
      const periods = periodsOf(facts);
      return {
        types: [entry.type, ...facts.map(({ type }) => type)],
        streams: facts.flatMap(streamsNaming),
        periods: periods.length > 0 ? periods : this.ofCorrection(this.correctionAt(entry.position)),
      };
    }
    const record = catalog.record(entry.position);
    const streams = [record.stream, ...(eventOf<Dated>(record).streams ?? [])];
    return { types: [entry.type], streams, periods: this.periodsAt(entry) };
  }

  /** The dates of its facts, the days that it restates, and the day on which it is booked. */
  ofCorrection(correction: Correction): readonly Required<Period>[] {
    const { fold } = this.reading;
    const { position } = correction;
    if (!this.ofCorrections.has(position)) {
      const facts = fold.corrected.between(position, fold.catalog.endOfCommit(position)).flatMap(versionsOf);
      const days = [...restatedDaysOf(fold, correction), bookingDayOf(fold, correction) ?? []].flat();
      this.ofCorrections.set(position, this.orDayOfRecording(position, [...periodsOf(facts), ...days.map(onDay)]));
    }
    return present(this.ofCorrections.get(position));
  }

  private periodsAt({ type, position }: Entry): readonly Required<Period>[] {
    const { catalog } = this.reading.fold;
    if (CORRECTION_TYPES.includes(type)) return this.ofCorrection(this.correctionAt(position));
    if (UNDATED_DECISIONS.includes(type))
      return this.orDayOfRecording(position, periodsOf([eventOf<Fact>(catalog.record(position))]));
    const { from = BEGINNING, to = END, proposal, preview, lines = [] } = eventOf<Dated>(catalog.record(position));
    // Input whose dates are not on record may bear on any day, so no period leaves it out.
    if (NOT_STORED_TYPES.includes(type)) return [{ from, to }];
    if (proposal) return this.periodsAt(present(catalog.entry(present(catalog.positionOfId(proposal, position)))));
    // The lines of a correction may name a fact by its id alone, so its preview has the facts.
    const facts = preview ? (preview.facts ?? []).flatMap(versionsOf) : lines;
    return this.orDayOfRecording(position, [...periodsOf(facts), ...(preview?.indices ?? [])]);
  }

  private correctionAt(position: number): Correction {
    return present(this.reading.fold.chronicle.corrections.findLast((correction) => correction.position <= position));
  }

  private orDayOfRecording(position: number, periods: Required<Period>[]): Required<Period>[] {
    return periods.length > 0 ? periods : [onDay(dayOfTime(this.reading.fold.catalog.record(position).recordedAt))];
  }
}
