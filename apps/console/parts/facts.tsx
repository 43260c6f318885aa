import type { EventView } from '#operations';
import type { VNode } from 'preact';
import { shortened } from './figures';
import { choiceName, fieldName, inSentence, typeName } from './names';
import { recordedTime } from './times';
import { CorrectionLink, EventLink, Hash } from './values';
import { plainly } from './wording';

/** Any value of an event, in words and in full. */
export function textOf(value: unknown): string {
  if (typeof value === 'boolean') return value ? 'yes' : 'no';
  if (Array.isArray(value)) return value.map(textOf).join(value.some((item) => typeof item === 'object') ? '; ' : ', ');
  if (typeof value !== 'object' || value === null) return String(value ?? '');
  return Object.entries(value)
    .map(([field, each]) => `${inSentence(fieldName(field))} ${fieldText(field, each)}`)
    .join(', ');
}

/** Some fields hold the program's own names and messages, and not a user's text. */
export function fieldText(field: string, value: unknown): string {
  if (field === 'warnings') return plainly(textOf(value));
  if (typeof value !== 'string') return textOf(value);
  if (field === 'type') return typeName(value);
  if (field === 'kind') return choiceName(value);
  if (field === 'field') return fieldName(value);
  return ['message', 'remedy', 'what'].includes(field) ? plainly(value) : value;
}

/** Events are stored with their fields in the order of the alphabet. A fact's are shown in that of its form. */
export function inFormOrder(data: object, type = (data as { type?: string }).type ?? ''): [string, unknown][] {
  const names = (Object.hasOwn(FACT_FIELDS, type) && FACT_FIELDS[type]?.map(({ name }) => name)) || [];
  const placeOf = (field: string): number => {
    const last = ['reason', 'note'].indexOf(field) + 1;
    return last === 0 && names.includes(field) ? names.indexOf(field) : names.length + last;
  };
  return Object.entries(data).toSorted(([a], [b]) => placeOf(a) - placeOf(b));
}

const UNSAID = ['type', 'id', 'rules', 'causes', 'fingerprint', 'outcome', 'digest', 'origin', 'sha256', 'preview'];

function briefly(value: unknown): string {
  if (!Array.isArray(value)) return /^-?\d+\.\d+$/.test(textOf(value)) ? shortened(textOf(value), 8) : textOf(value);
  return value.length <= 4 && value.every((item) => typeof item === 'string') ? value.join(', ') : `(${value.length})`;
}

/** A fact or an event's data in one line, without its `time` where that is shown beside it. */
export function summaryOf(data: object, time?: string, type?: string): string {
  const { sentence, fact, was } = data as { sentence?: string; fact?: object; was?: object };
  if (sentence) return sentence;
  const stated: { type?: string } = fact ?? was ?? { type, ...data };
  return inFormOrder(stated)
    .filter(([field, value]) => !UNSAID.includes(field) && value !== time)
    .map(([field, value]) => `${inSentence(fieldName(field, stated.type))} ${briefly(value)}`)
    .join(' · ');
}

export function sourceOf({ source, line }: EventView): string {
  return [source, line && `line ${line}`].filter(Boolean).join(', ');
}

export function Superseded({ by }: { by: string }): VNode {
  return (
    <div class="corrected">
      No longer official: superseded by <CorrectionLink id={by} />
    </div>
  );
}

/** An event as evidence: what it says, who recorded it, when, from where, and under which hash. */
export function Evidence({ event }: { event: EventView }): VNode {
  return (
    <div class="evidence">
      <div>
        <EventLink position={event.position} /> <strong>{typeName(event.type)}</strong>{' '}
        {summaryOf(event.data, undefined, event.type)}
      </div>
      <div class="muted">
        Recorded by {event.actor} at {recordedTime(event.recordedAt)}
        {event.source && ` from ${sourceOf(event)}`}
        {event.sourceSha256 && [' (SHA-256 ', <Hash value={event.sourceSha256} />, ')']} · hash{' '}
        <Hash value={event.hash} />
      </div>
      {event.supersededBy && <Superseded by={event.supersededBy} />}
      {event.correctedBy.map(({ correction, actor, reason }) => (
        <div class="corrected">
          Corrected by {actor} in <CorrectionLink id={correction} />: {reason}
        </div>
      ))}
    </div>
  );
}
