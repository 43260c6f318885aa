import { type Day, plural, type RollbackNoticed, type VerificationRecorded, type WoundRecorded } from '#events';
import { eventOf } from '#ledger';
import { Runs } from './runs';
import type { Scope } from './scope';
import { type ReportTable, tableOf } from './table';
import { controlsInWords, fieldsInWords, parametersInWords } from './wording';

interface InForce {
  readonly day: Day;
  readonly rules: number;
  readonly controls: string;
  readonly reason?: string;
  readonly event?: number;
}

export function controlTable(scope: Scope): ReportTable {
  const { fold, published, knowledge } = scope.reading;
  const runs = new Runs<InForce>();
  scope.days.forEach((day, step) => {
    const cutoff = knowledge.visibility.cutoff(day);
    const rules = published ? fold.chronicle.rulesAt(cutoff) : knowledge.rulesOn(day);
    const { reason, position: event, ...controls } = knowledge.controlsAt(cutoff) ?? {};
    runs.add(step, `${rules} ${event}`, { day, rules, controls: controlsInWords(controls), reason, event });
  });
  const setting = ({ event }: InForce): { actor?: string; recordedAt?: string } =>
    event ? fold.catalog.record(event) : {};
  return tableOf(
    {
      name: 'controls',
      title: 'Rules and controls in force',
      about:
        "The version of the ledger's rules that each close stands under, and the controls that were on when it was made. Each change of the controls is also among the uses of judgement, on the day that it was recorded.",
      empty: 'No day of the period is closed.',
    },
    runs.all,
    {
      from: ['From', 'time', ({ first }) => first.day],
      to: ['To', 'time', ({ last }) => last.day],
      closes: ['Closes', 'figure', ({ count }) => count],
      rules: ['Rules', 'figure', ({ first }) => first.rules],
      controls: ['Controls', 'prose', ({ first }) => first.controls],
      reason: ['Reason', 'prose', ({ first }) => first.reason],
      actor: ['Recorded by', 'text', ({ first }) => setting(first).actor],
      recordedAt: ['Recorded', 'time', ({ first }) => setting(first).recordedAt],
      event: ['Event', 'event', ({ first }) => first.event],
    },
  );
}

export function definitionTable({ official: { knowledge }, to }: Scope): ReportTable {
  const amendmentsOf = (index: string): string =>
    knowledge.facts
      .between('amendment', index, '', to)
      .map(({ fact }) => `From ${fact.from}: ${fieldsInWords(fact.parameters)}`)
      .join('\n');
  return tableOf(
    {
      name: 'definitions',
      title: 'Definitions in force',
      about:
        'The kind of calculation that each index follows, with its parameters and their amendments up to the end of the period.',
      empty: 'No index had started.',
    },
    knowledge.definitions.filter(({ fact }) => fact.baseDate <= to),
    {
      index: ['Index', 'text', ({ fact }) => fact.index],
      isin: ['ISIN', 'text', ({ fact }) => fact.isin],
      kind: ['Kind', 'text', ({ fact }) => fact.kind],
      baseDate: ['Base date', 'time', ({ fact }) => fact.baseDate],
      parameters: ['Parameters', 'prose', ({ fact }) => parametersInWords(fact)],
      amendments: ['Amendments', 'prose', ({ fact }) => amendmentsOf(fact.index)],
      event: ['Event', 'event', ({ position }) => position],
    },
  );
}

const INCIDENTS = ['VerificationRecorded', 'RollbackNoticed', 'WoundRecorded'];

function incidentOf(event: VerificationRecorded | RollbackNoticed | WoundRecorded): string | undefined {
  if (event.type === 'RollbackNoticed')
    return `The store was put back to an older copy, after position ${event.seenPosition} had been seen.`;
  if (event.type === 'WoundRecorded')
    return `The first release stored ${plural(event.records, 'record')} wrongly, from position ${event.first} to ${event.last}. ${event.sentence}`;
  return event.failure && `A verification failed at position ${event.failure.position}. ${event.failure.what}`;
}

export function incidentTable({ official: { fold, position } }: Scope): ReportTable {
  const incidents = INCIDENTS.flatMap((type) => fold.catalog.entriesOfType(type, position)).flatMap((entry) => {
    const record = fold.catalog.record(entry.position);
    const what = incidentOf(eventOf(record));
    return what ? { ...record, what } : [];
  });
  return tableOf(
    {
      name: 'incidents',
      title: 'Incidents of the ledger',
      about:
        'Failed verifications, returns to an older copy, and records known to be wrong. These bear on every period.',
      empty: 'None is on record.',
    },
    incidents.sort((a, b) => a.position - b.position),
    {
      recordedAt: ['Recorded', 'time', ({ recordedAt }) => recordedAt],
      what: ['What', 'prose', ({ what }) => what],
      actor: ['By', 'text', ({ actor }) => actor],
      event: ['Event', 'event', ({ position: event }) => event],
    },
  );
}
