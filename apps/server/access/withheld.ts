import { DAY_TYPES, DETERMINATION_TYPES } from '#events';
import { type EventView, type History, Refusal } from '#operations';
import type { Call } from '../http/route';
import { type Caller, hasRole, READERS } from './roles';

// What answers leave out: the hashes of keys for everyone, and all but levels for a key that may read only those.

const LEVEL_TYPES: readonly string[] = [...DAY_TYPES, 'LevelsPublished'];
/** The usual message names the share or the rate that is lacking. */
const LACKING = 'A provisional level cannot be calculated yet, since an input is lacking.';

export function eventFor(caller: Caller, event: EventView): EventView {
  if (event.type === 'ApiKeyIssued') return { ...event, data: { ...event.data, sha256: 'hidden' } };
  if (hasRole(caller, READERS)) return event;
  const { position, id, type, family, stream, time, recordedAt, actor, source, hash, supersededBy } = event;
  const { day, at, levels } = event.data;
  const data = { day, at, levels };
  return {
    position,
    id,
    type,
    family,
    stream,
    time,
    recordedAt,
    actor,
    source,
    hash,
    data,
    correctedBy: [],
    supersededBy,
  };
}

export function streamedTypesFor(call: Call): readonly string[] {
  const asked = call.parameters.type?.split(',');
  if (hasRole(call, READERS)) return asked ?? DETERMINATION_TYPES;
  if (asked?.every((type) => LEVEL_TYPES.includes(type)) ?? true) return asked ?? LEVEL_TYPES;
  throw new Refusal('forbidden', `The role levels may follow only ${LEVEL_TYPES.join(', ')}.`);
}

export function historyFor(caller: Caller, history: History): History {
  return hasRole(caller, READERS) || history.notes.length === 0 ? history : { ...history, notes: [LACKING] };
}

export function shownTo(caller: Caller | undefined, error: unknown): unknown {
  const namesInputs = error instanceof Refusal && error.code === 'incalculable';
  return namesInputs && caller && !hasRole(caller, READERS) ? new Refusal('incalculable', LACKING) : error;
}
