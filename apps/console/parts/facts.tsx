import type { EventView } from '#operations';
import type { VNode } from 'preact';
import { shortened } from './figures';
import { recordedTime } from './times';
import { CorrectionLink, EventLink, Hash } from './values';

export function textOf(value: unknown): string {
  return typeof value === 'string' ? value : (JSON.stringify(value) ?? '');
}

const UNSAID = ['type', 'id', 'rules', 'causes', 'fingerprint', 'outcome', 'digest', 'origin', 'sha256', 'preview'];

function briefly(value: unknown): string {
  if (!Array.isArray(value)) return /^-?\d+\.\d+$/.test(textOf(value)) ? shortened(textOf(value), 8) : textOf(value);
  return value.length <= 4 && value.every((item) => typeof item === 'string') ? value.join(', ') : `(${value.length})`;
}

/** A fact or an event's data in one line, without its `time` where that is shown beside it. */
export function summaryOf(data: object, time?: string): string {
  const { sentence, fact, was } = data as { sentence?: string; fact?: object; was?: object };
  if (sentence) return sentence;
  return Object.entries(fact ?? was ?? data)
    .filter(([field, value]) => !UNSAID.includes(field) && value !== time)
    .map(([field, value]) => `${field} ${briefly(value)}`)
    .join(' · ');
}

export function sourceOf({ source, line }: EventView): string {
  return [source, line && `line ${line}`].filter(Boolean).join(', ');
}

/** An event as evidence: what it says, who recorded it, when, from where, and under which hash. */
export function Evidence({ event }: { event: EventView }): VNode {
  return (
    <div class="evidence">
      <div>
        <EventLink position={event.position} /> <strong>{event.type}</strong> {summaryOf(event.data)}
      </div>
      <div class="muted">
        Recorded by {event.actor} at {recordedTime(event.recordedAt)}
        {event.source && ` from ${sourceOf(event)}`}
        {event.sourceSha256 && [' (SHA-256 ', <Hash value={event.sourceSha256} />, ')']} · hash{' '}
        <Hash value={event.hash} />
      </div>
      {event.correctedBy.map(({ correction, actor, reason }) => (
        <div class="corrected">
          Corrected by {actor} in <CorrectionLink id={correction} />: {reason}
        </div>
      ))}
    </div>
  );
}
