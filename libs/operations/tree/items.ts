import { canonicalJson, isObject, isObservationType, type Pack, present, stampAt } from '#events';
import type { LedgerRecord } from '#ledger';

// Signed roots depend on every byte that this file makes. docs/evidence-format.md defines them, and they never change.

type Fields = Readonly<Record<string, unknown>>;

function rowItems({ position, type, data }: LedgerRecord): string[] {
  const pack = JSON.parse(data) as Pack;
  const names = pack.names.map((name) => JSON.stringify(name));
  return pack.values.map((value, row) => {
    const [day, name] = [pack.day ?? pack.dates?.[row], names[present(pack.of[row])]];
    const stamp = pack.day === undefined ? '' : `"stamp":${stampAt(pack, row)},`;
    return `{"day":"${day}","name":${name},"position":${position + row},${stamp}"type":"${type}","value":"${value}"}`;
  });
}

function withoutRemarks({ line, note, ...fields }: Fields): Fields {
  return fields;
}

/** File hashes and the ids of replaced prices are left out: each would confirm a guess at a price. */
function eventItems({ position, type, recordedAt, source, data }: LedgerRecord): Fields[] {
  const fields = JSON.parse(data) as Fields;
  const { levels, day, at, rules, causes, id, origin, correction, treatment, reason } = fields;
  if (source === 'engine' && Array.isArray(levels) && levels.length > 0) {
    const restatedBy = type === 'DayRestated' && Array.isArray(causes) ? causes[0] : undefined;
    return levels.map((figure) => ({ position, type, recordedAt, day, at, rules, correction: restatedBy, figure }));
  }
  if (type === 'CorrectionMade') return [{ position, type, recordedAt, id, treatment, reason }];
  const versions = ['fact', 'was'].flatMap((side) => {
    const version = fields[side];
    return isObject(version)
      ? { position, type, id, origin, correction, treatment, [side]: withoutRemarks(version) }
      : [];
  });
  return versions.length > 0 ? versions : [{ position, type, data: withoutRemarks(fields) }];
}

/** The parts of a record that can be shown one without the other, as canonical JSON. There is at least one. */
export function itemsOf(record: LedgerRecord): string[] {
  return isObservationType(record.type) ? rowItems(record) : eventItems(record).map(canonicalJson);
}
