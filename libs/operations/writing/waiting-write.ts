import { type Draft, draftOfAdministration, Refusal, type RequestAccepted, sha256 } from '#events';
import { eventOf } from '#ledger';
import type { Current } from '#projections';
import type { Clock } from '../clock';
import type { WriteOptions, WritePlan, Written } from './plan';

type Request = Pick<RequestAccepted, 'id' | 'fingerprint'>;

/** A plan, and the ledger for which it is known to hold. */
export interface Decided extends Current {
  readonly plan: WritePlan<object>;
  /** The clock when it was made. Its commit is not recorded earlier, even if the clock steps back. */
  readonly at: number;
}

/** A write that has been asked for, and not yet answered. */
export class WaitingWrite {
  readonly request: Request | undefined;
  private decided: Decided | undefined;

  constructor(
    readonly actor: string,
    readonly options: WriteOptions,
    private readonly decide: (current: Current) => WritePlan<object>,
    /** Its commit must be recorded before this time, or not at all. */
    readonly deadline: number | undefined,
    readonly answer: { resolve(written: Written<object>): void; reject(error: unknown): void },
  ) {
    this.request = options.request && {
      id: `request-${sha256(`${actor}\n${options.request.key}`).slice(0, 32)}`,
      fingerprint: options.request.fingerprint,
    };
  }

  /** The first answer to the same request, if there was one. */
  replay({ fold: { catalog }, head }: Current): Written<object> | undefined {
    const position = this.request && catalog.positionOfId(this.request.id, head.position);
    if (position === undefined) return undefined;
    const { fingerprint, outcome } = eventOf<RequestAccepted>(catalog.record(position));
    if (fingerprint !== this.request?.fingerprint) {
      throw new Refusal(
        'conflict',
        'This idempotency key was used before, for a different request. Nothing was stored. Use a new key.',
      );
    }
    return { position: catalog.endOfCommit(position), ...(JSON.parse(outcome) as object), replayed: true };
  }

  /** Its last plan if that still holds, and else a new one. */
  planAt(current: Current, clock: Clock): Decided {
    const [{ expectPosition }, { position }] = [this.options, current.head];
    if (expectPosition !== undefined && expectPosition !== position) {
      throw new Refusal(
        'conflict',
        `The ledger is at position ${position}, not ${expectPosition}. Nothing was stored. Look at it again, then retry.`,
      );
    }
    if (this.decided && stillHolds(this.decided, current)) return (this.decided = { ...this.decided, ...current });
    const before = clock.now();
    const plan = this.decide(current);
    return (this.decided = { ...current, plan, at: Math.max(before, clock.now()) });
  }

  /** The plan's events, and the receipt of a request that may be repeated. */
  *draftsOf({ drafts, outcome, receipt = outcome }: WritePlan<object>): Generator<Draft> {
    yield* drafts?.() ?? [];
    if (this.request === undefined || receipt === null) return;
    const accepted = { type: 'RequestAccepted', ...this.request, outcome: JSON.stringify(receipt) } as const;
    yield draftOfAdministration(accepted, 'requests');
  }
}

/** A plan that rests on a cache which has been rebuilt since does not hold. */
function stillHolds({ plan, fold: decidedOn, head: seen }: Decided, { fold, head }: Current): boolean {
  if (fold !== decidedOn) return false;
  const { catalog } = fold;
  return catalog
    .entriesBetween(seen.position, head.position)
    .every((entry) => plan.survives?.({ ...entry, data: () => catalog.record(entry.position).data }));
}
