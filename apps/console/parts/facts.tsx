import type { EventView } from '#operations';
import type { VNode } from 'preact';
import { recordedTime } from './times';
import { CorrectionLink, EventLink, Hash } from './values';

export function textOf(value: unknown): string {
  return typeof value === 'string' ? value : (JSON.stringify(value) ?? '');
}

const UNSAID = ['type', 'id', 'rules', 'causes', 'fingerprint', 'outcome', 'digest', 'origin'];

/** A fact or an event's data in one line. Long lists are only counted. */
export function summaryOf(data: object): string {
  const { sentence, fact, was } = data as { sentence?: string; fact?: object; was?: object };
  if (sentence) return sentence;
  const changed = fact ?? was;
  if (changed) return summaryOf(changed);
  return Object.entries(data)
    .filter(([field]) => !UNSAID.includes(field))
    .map(([field, value]) => `${field} ${Array.isArray(value) ? `(${value.length})` : textOf(value)}`)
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
