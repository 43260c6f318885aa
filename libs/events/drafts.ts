import type { Administration } from './administration';
import { canonicalJson } from './canonical-json';
import type { CorrectionMade, FactCorrected, LateFactsUsed, WoundRecorded } from './corrections';
import { earlier } from './days';
import type { Determination } from './determinations';
import type { Fact, ObservationType, ReferenceFact } from './facts';
import { businessTimeOf, idOf, streamOf } from './identity';
import type { Pack } from './packs';
import { present } from './refusal';
import type { RulesAdopted, RulesVersion } from './rules-versions';
import { wellFormed, wellFormedJson } from './unicode';

/** The part of a record that a use case decides. The ledger adds position, time of recording, actor and hash. */
export interface Draft {
  readonly type: string;
  readonly stream: string;
  /** Business time: a date, an instant, or empty. */
  readonly time: string;
  readonly source: string;
  /** How many events, and so positions, the record holds. */
  readonly count: number;
  /** Canonical JSON. */
  readonly data: string;
}

function single(event: { readonly type: string }, stream: string, time: string, source: string): Draft {
  const { type, ...data } = event;
  return { type, stream, time, source: wellFormed(source), count: 1, data: wellFormedJson(canonicalJson(data)) };
}

export function draftOfFact(fact: ReferenceFact, source: string, line: number): Draft {
  const stored = { ...fact, id: idOf(fact), line };
  return single(stored, streamOf(fact), businessTimeOf(fact), source);
}

export function draftOfPack(type: ObservationType, pack: Pack, source: string): Draft {
  const time = pack.day ?? present(pack.dates).reduce(earlier);
  return {
    type,
    stream: 'market-data',
    time,
    source: wellFormed(source),
    count: pack.of.length,
    data: canonicalJson(pack),
  };
}

export function draftOfDetermination(event: Determination, rules: RulesVersion): Draft {
  const stream = 'index' in event ? `index-${event.index}` : 'levels';
  const stored = { ...event, rules: String(rules) };
  return single(stored, stream, 'at' in event ? event.at : event.day, 'engine');
}

export function draftOfCorrection(event: CorrectionMade | LateFactsUsed | WoundRecorded, source: string): Draft {
  return single(event, 'corrections', '', source);
}

/** `subject` is the fact that it puts in place, or else the last one that stood. */
export function draftOfChange(event: FactCorrected, subject: Fact, source: string): Draft {
  return single(event, streamOf(subject), businessTimeOf(subject), source);
}

export function draftOfRules(rules: RulesVersion, upgrade?: Pick<RulesAdopted, 'correction' | 'treatment'>): Draft {
  const event: RulesAdopted = { type: 'RulesAdopted', rules: String(rules), ...upgrade };
  return single(event, 'rules', '', 'ledger');
}

export function draftOfAdministration(event: Administration, stream: string): Draft {
  return single(event, stream, '', 'ledger');
}
