import { type Day, type MarkLevel, parseInstant } from '#events';
import { describeDoubt } from '#methodology';
import type { AwaitedClose, LiveDoubts, SuspectPrice } from '#projections';

/** The process was too slow, or was not running; or the store did not take the mark. */
export type MissedCause = 'late' | 'restart' | 'write-failed';

/** What the publisher did and saw. Whatever lasts is told when it begins, not at every mark. */
export type LiveReport =
  | {
      readonly kind: 'published';
      readonly at: string;
      readonly position: number;
      readonly delayMilliseconds: number;
      readonly levels: readonly MarkLevel[];
    }
  | { readonly kind: 'missed'; readonly at: string; readonly cause: MissedCause }
  | { readonly kind: 'closed'; readonly through: Day; readonly position: number; readonly warnings: readonly string[] }
  | { readonly kind: 'back-calculated'; readonly indices: readonly string[]; readonly position: number }
  | { readonly kind: 'problem'; readonly message: string }
  | ({ readonly kind: 'suspect'; readonly at: string; readonly message: string } & SuspectPrice)
  | {
      readonly kind: 'quiet';
      readonly at: string;
      readonly message: string;
      readonly index: string;
      readonly lastHeard: string | null;
    }
  | {
      readonly kind: 'cleared';
      readonly at: string;
      readonly message: string;
      readonly doubt: 'suspect' | 'quiet';
      readonly name: string;
    }
  | {
      /** The automatic close cannot go on. It is over with the next report of the kind `closed`. */
      readonly kind: 'held';
      readonly day: Day;
      readonly message: string;
      readonly awaits: readonly AwaitedClose[];
      readonly suspects: readonly SuspectPrice[];
    };

/** Tells of each suspect price and quiet feed when it begins, and when it ends. */
export class DoubtNews {
  private suspect = new Set<string>();
  private quiet = new Set<string>();

  update(at: string, { suspects, feeds }: LiveDoubts): LiveReport[] {
    const silent = feeds.filter(({ quiet }) => quiet);
    const [wereSuspect, wereQuiet] = [this.suspect, this.quiet];
    this.suspect = new Set(suspects.map(({ name }) => name));
    this.quiet = new Set(silent.map(({ index }) => index));
    return [
      ...suspects
        .filter(({ name }) => !wereSuspect.has(name))
        .map((suspect): LiveReport => ({ kind: 'suspect', at, message: describeDoubt(suspect), ...suspect })),
      ...silent
        .filter(({ index }) => !wereQuiet.has(index))
        .map(({ index, lastHeard }): LiveReport => {
          const message = describeDoubt({ index, lastHeard: lastHeard ? parseInstant(lastHeard) : undefined });
          return { kind: 'quiet', at, message, index, lastHeard };
        }),
      ...[...wereSuspect]
        .filter((name) => !this.suspect.has(name))
        .map((name): LiveReport => ({
          kind: 'cleared',
          at,
          doubt: 'suspect',
          name,
          message: `No mark uses a suspect price of ${name} any more.`,
        })),
      ...[...wereQuiet]
        .filter((name) => !this.quiet.has(name))
        .map((name): LiveReport => ({
          kind: 'cleared',
          at,
          doubt: 'quiet',
          name,
          message: `No mark of ${name} rests on a quiet feed any more.`,
        })),
    ];
  }
}

/** The words of a report that stays true from mark to mark, and so is told only once. */
export const lastingText = (report: LiveReport): string | undefined =>
  report.kind === 'problem' || report.kind === 'held' ? report.message : undefined;
