import {
  cutShort,
  type FactCorrected,
  type FactsImported,
  LIMITS,
  positionInId,
  present,
  type SourceFile,
} from '#events';
import { eventOf } from '#ledger';
import { type Current, Versions } from '#projections';

/**
 * The facts that were cancelled with their whole import. Nobody said that each of them was wrong, so a mended file may
 * bring them again, which it may not do with a fact that was cancelled on its own.
 */
export class Withdrawals {
  private readonly versions: Versions;
  private readonly mayExist: boolean;

  /** If they `stand`, a withdrawn fact is a repeat like any other that has been corrected. */
  constructor(
    private readonly current: Current,
    stand = false,
  ) {
    this.versions = new Versions(current.fold, current.head.position);
    this.mayExist = !stand && current.fold.corrected.last > 0;
  }

  has(origin: number): boolean {
    const { fold, head } = this.current;
    return this.mayExist && fold.corrected.lastChangeOf(origin, head.position)?.withdraws !== undefined;
  }

  /** No two events share an id, so a fact that comes again has `.2` after its own, and then `.3`. */
  idInPlaceOf(id: string): string {
    for (let count = 2, candidate = id; ; count++) {
      const holder = this.mayExist ? this.versions.withId(candidate) : undefined;
      if (holder === undefined || !this.has(holder.origin)) return candidate;
      candidate = `${cutShort(id, LIMITS.nameLength - 6)}.${count}`;
    }
  }
}

/** The correction that last cancelled an import of these very files, if one did. */
export function withdrawalOf({ fold, head }: Current, files: readonly SourceFile[]): string | undefined {
  if (files.length === 0) return undefined;
  const { catalog } = fold;
  const cancellations = catalog.changes
    .lastWithdrawals(head.position)
    .map((at) => eventOf<FactCorrected>(catalog.record(at)));
  return cancellations.findLast(({ withdraws }) => {
    const imported = eventOf<FactsImported>(catalog.record(present(positionInId(present(withdraws)))));
    return files.every((file) => imported.files.some(({ sha256 }) => sha256 === file.sha256));
  })?.correction;
}
