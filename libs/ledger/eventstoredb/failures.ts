import { AccessDeniedError, MaxAppendSizeExceededError, StreamDeletedError } from '@eventstore/db-client';
import { Refusal } from '#events';

const PERMISSION_DENIED = 7;

export function lostHistory(description: string, how: string): Refusal {
  return new Refusal(
    'storage',
    `${description} has lost history: ${how}. Restore the server from a backup, or an export into another stream.`,
  );
}

/** Words a failure that trying again would not cure. */
export function lastingFailure(error: unknown, description: string): Refusal | undefined {
  if (error instanceof Refusal) return error;
  if (error instanceof StreamDeletedError) return lostHistory(description, `${error.streamName} was deleted`);
  if (error instanceof AccessDeniedError || (error as { code?: unknown }).code === PERMISSION_DENIED) {
    return new Refusal(
      'storage',
      `${description} denied access. Check the user name and password, which are sent only over TLS, and the user's rights to the ledger's streams.`,
    );
  }
  if (error instanceof MaxAppendSizeExceededError) {
    return new Refusal(
      'storage',
      `${description} takes appends of at most ${error.maxAppendSize} bytes. Set its MaxAppendSize to 1048576 or more.`,
    );
  }
  return undefined;
}

export function unreachable(error: unknown, description: string): Refusal {
  const reason = (error instanceof Error ? error.message : String(error)).replace(/\.?\s*(Resolution note:\s*)?$/, '');
  return new Refusal(
    'storage',
    `${description} cannot be reached (${reason}). Check that the server is running, and the address's host, port and tls options.`,
  );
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
