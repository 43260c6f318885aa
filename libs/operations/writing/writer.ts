import { Inject, Injectable } from '@nestjs/common';
import {
  type Draft,
  draftOfAdministration,
  draftOfRules,
  NAME,
  NEWEST_RULES,
  quoted,
  Refusal,
  type RequestAccepted,
  sha256,
} from '#events';
import {
  eventOf,
  type Head,
  lastPositionOf,
  type LedgerRecord,
  type LedgerStore,
  PositionConflict,
  chainCommit,
} from '#ledger';
import { type Answer, type Current, type Entry, LEDGER_STORE, Projector, type Timeline } from '#projections';
import { Clock } from '../clock';

/** The actor of writes that name none. */
export const DEFAULT_ACTOR = Symbol('DefaultActor');

export interface WriteOptions {
  /** Who is recorded as having done it. */
  readonly actor?: string;
  /** Refuse unless this is still the head. */
  readonly expectPosition?: number;
  /**
   * Makes the write safe to retry: the same actor, key and fingerprint get the first outcome again, and the same
   * key with another fingerprint is refused.
   */
  readonly request?: { readonly key: string; readonly fingerprint: string };
}

/** What a use case wants to append, given the ledger as it stood. */
export interface WritePlan<Outcome> {
  readonly outcome: Outcome;
  /** Called again if the commit has to be retried. Without it, nothing is stored. */
  readonly drafts?: () => Iterable<Draft>;
  /** Whether the plan still holds after another writer has stored this record. If not, it is made afresh. */
  readonly survives?: (entry: Entry) => boolean;
  /** What a retry of the request gets, if less than the outcome. Null if the request is not finished by this commit. */
  readonly receipt?: Outcome | null;
  /** A fold whose results this commit makes official. */
  readonly timeline?: Timeline;
}

export type Written<Outcome> = Outcome & Answer & { readonly replayed?: true };

/** Live marks, receipts and the ticks of days after `day` have no bearing on that day. */
export function isAfterDay(day: string): (entry: Entry) => boolean {
  return ({ role, firstDay }) => role === 'mark' || role === 'other' || (role === 'ticks' && firstDay > day);
}

/** The one way into the ledger: decide on what is known, then append at the position that was seen. */
@Injectable()
export class LedgerWriter {
  private turn: Promise<unknown> = Promise.resolve();

  constructor(
    @Inject(LEDGER_STORE) private readonly store: LedgerStore,
    @Inject(DEFAULT_ACTOR) private readonly defaultActor: string,
    private readonly projector: Projector,
    private readonly clock: Clock,
  ) {}

  /** Writes of one process take turns, so that only other processes can get in their way. */
  write<Outcome extends object>(
    options: WriteOptions,
    decide: (current: Current) => WritePlan<Outcome>,
  ): Promise<Written<Outcome>> {
    const written = this.turn.then(() => this.decideAndAppend(options, decide));
    this.turn = written.catch(() => undefined);
    return written;
  }

  async idle(): Promise<void> {
    await this.turn;
  }

  private async decideAndAppend<Outcome extends object>(
    options: WriteOptions,
    decide: (current: Current) => WritePlan<Outcome>,
  ): Promise<Written<Outcome>> {
    const { actor = this.defaultActor, expectPosition } = options;
    if (!NAME.accepts(actor))
      throw new Refusal('usage', `${quoted(actor)} will not do as an actor. Write ${NAME.expected}.`);
    const request = options.request && {
      id: `request-${sha256(`${actor}\n${options.request.key}`).slice(0, 32)}`,
      fingerprint: options.request.fingerprint,
    };
    let last: { plan: WritePlan<Outcome>; head: Head } | undefined;
    for (;;) {
      const earlier = last;
      const next = await this.projector.read((current): { replay: Written<Outcome> } | NonNullable<typeof last> => {
        const { fold, head } = current;
        const replay = request && replayOf<Outcome>(current, request);
        if (replay) return { replay };
        if (expectPosition !== undefined && expectPosition !== head.position) {
          throw new Refusal(
            'conflict',
            `The ledger is at position ${head.position}, not ${expectPosition}. Nothing was stored. Look at it again, then retry.`,
          );
        }
        const since = (position: number): Entry[] => fold.catalog.entriesBetween(position, head.position);
        const holds = earlier?.plan.survives && since(earlier.head.position).every(earlier.plan.survives);
        return { head, plan: holds ? earlier.plan : decide(current) };
      });
      if ('replay' in next) return next.replay;
      const { head, plan } = (last = next);
      try {
        const position = await this.append(head, draftsOf(plan, request), actor);
        if (position > head.position) await this.project(position, plan);
        return { position, ...plan.outcome };
      } catch (error) {
        if (!(error instanceof PositionConflict)) throw error;
      }
    }
  }

  private async append(head: Head, drafts: Iterable<Draft> | undefined, actor: string): Promise<number> {
    let { position } = head;
    if (drafts === undefined) return position;
    const now = (): number => this.clock.now();
    function* records(all: Iterable<Draft>): Generator<LedgerRecord> {
      for (const record of chainCommit(head, all, actor, now())) {
        position = lastPositionOf(record);
        yield record;
      }
    }
    await this.store.append(head.position, records(head.position === 0 ? withFirstRules(drafts) : drafts));
    return position;
  }

  /** The commit is durable by now, so a cache that cannot keep up must not make the write look failed. */
  private async project(position: number, { timeline }: WritePlan<unknown>): Promise<void> {
    try {
      await this.projector.read(({ fold }) => timeline?.settle(fold.knowledge(position)));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
    }
  }
}

/** A new ledger starts on the newest rules, and says so at the end of its first commit. */
function* withFirstRules(drafts: Iterable<Draft>): Generator<Draft> {
  yield* drafts;
  yield draftOfRules(NEWEST_RULES);
}

type Request = Pick<RequestAccepted, 'id' | 'fingerprint'>;

function replayOf<Outcome>({ fold: { catalog }, head }: Current, request: Request): Written<Outcome> | undefined {
  const position = catalog.positionOfId(request.id, head.position);
  if (position === undefined) return undefined;
  const { fingerprint, outcome } = eventOf<RequestAccepted>(catalog.record(position));
  if (fingerprint !== request.fingerprint) {
    throw new Refusal(
      'conflict',
      'This idempotency key was used before, for a different request. Nothing was stored. Use a new key.',
    );
  }
  return { position: catalog.endOfCommit(position), ...(JSON.parse(outcome) as Outcome), replayed: true };
}

function draftsOf(
  { drafts, outcome, receipt = outcome }: WritePlan<unknown>,
  request: Request | undefined,
): Iterable<Draft> | undefined {
  if (request === undefined || receipt === null) return drafts?.();
  return (function* (): Generator<Draft> {
    yield* drafts?.() ?? [];
    yield draftOfAdministration({ type: 'RequestAccepted', ...request, outcome: JSON.stringify(receipt) }, 'requests');
  })();
}
