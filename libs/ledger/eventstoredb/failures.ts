import { AccessDeniedError, MaxAppendSizeExceededError, StreamDeletedError } from '@eventstore/db-client';
import { Refusal } from '#events';
import { SALVAGE_ADVICE } from '../remains';
import type { Diagnosis } from './diagnosis';

const PERMISSION_DENIED = 7;

export class LostHistory extends Refusal {
  constructor(description: string, how: string) {
    super('storage', `${description} has lost history: ${how}. ${SALVAGE_ADVICE}`);
  }
}

export class AccessDenied extends Refusal {
  constructor(description: string) {
    super(
      'storage',
      `${description} denied access. Check the user name and password, which are sent only over TLS, and the user's rights to the ledger's streams.`,
    );
  }
}

/** Words a failure that trying again would not cure. */
export function lastingFailure(error: unknown, description: string): Refusal | undefined {
  if (error instanceof Refusal) return error;
  if (error instanceof StreamDeletedError) return new LostHistory(description, `${error.streamName} was deleted`);
  if (error instanceof AccessDeniedError || (error as { code?: unknown }).code === PERMISSION_DENIED)
    return new AccessDenied(description);
  if (error instanceof MaxAppendSizeExceededError) {
    return new Refusal(
      'storage',
      `${description} takes appends of at most ${error.maxAppendSize} bytes. Set its MaxAppendSize to 1048576 or more.`,
    );
  }
  return undefined;
}

export function unreachable(error: unknown, description: string, diagnosis?: Diagnosis): Refusal {
  const reason = (error instanceof Error ? error.message : String(error)).replace(/\.?\s*(Resolution note:\s*)?$/, '');
  const opening = diagnosis?.isComplete
    ? `${description} cannot be reached.`
    : `${description} cannot be reached (${reason}). Check the address, and in the server's log that it is running and has a leader.`;
  return new Refusal('storage', [opening, ...(diagnosis?.sentences ?? [])].join(' '));
}

/** An append was sent, and no answer to it or to its repeats said whether it was stored. */
export class OutcomeUnknown extends Refusal {
  constructor(override readonly cause: Refusal) {
    super(
      'storage',
      `${cause.message} It is not known whether this write was stored: it is there whole or not at all. Look at the ledger before repeating it.`,
    );
  }
}
