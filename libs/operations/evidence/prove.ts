import { Injectable } from '@nestjs/common';
import type { LedgerRecord } from '#ledger';
import { addTo, type IndexAt, Readings } from '#projections';
import { signed, signingKeyOf } from '../checkpoint/signatures';
import type { WithProgress } from '../progress';
import { LedgerTree, type TreeAtHead } from '../tree/ledger-tree';
import { saltKeyOf } from '../tree/salts';
import { type Evidence, EVIDENCE_FORMAT, EVIDENCE_VERSION, type ShownRecord } from './format';
import { type FoundItem, gather } from './gathering';
import { verifyEvidence } from './verify-evidence';

export interface ProveRequest extends IndexAt, WithProgress {
  /** Ed25519, in PEM: the key that signs the checkpoints. */
  readonly privateKey: string;
}

function shownRecords(found: readonly FoundItem[], ledger: TreeAtHead): ShownRecord[] {
  const byRecord = new Map<LedgerRecord, FoundItem[]>();
  for (const each of found.toSorted((a, b) => a.record.position - b.record.position || a.index - b.index))
    addTo(byRecord, each.record, each);
  return [...byRecord].map(([stored, items]) => {
    const { record, index, path } = ledger.place(stored);
    return {
      items: items.map(({ item, index }) => ({
        item,
        salt: record.salt(index),
        index,
        path: record.tree.inclusionPath(index),
      })),
      size: record.tree.size,
      index,
      path,
    };
  });
}

/** Writes the evidence for one level. It stores nothing in the ledger. */
@Injectable()
export class ProveLevel {
  constructor(
    private readonly readings: Readings,
    private readonly trees: LedgerTree,
  ) {}

  async run(request: ProveRequest): Promise<Evidence> {
    const key = signingKeyOf(request.privateKey);
    const { head, time, level, calculation, items } = await this.readings.answer(request, (reading) => ({
      head: reading.head,
      ...gather(reading, request),
    }));
    const content = await this.trees.at(head, saltKeyOf(key), request, (ledger) => ({
      format: EVIDENCE_FORMAT,
      version: EVIDENCE_VERSION,
      index: request.index,
      time,
      level,
      basis: request.published ? ('published' as const) : ('official' as const),
      position: head.position,
      tree: { size: ledger.tree.size, root: ledger.tree.root },
      records: shownRecords(items, ledger),
      calculation,
    }));
    const evidence = signed(content, key);
    // Nothing is handed out that its reader would reject.
    await verifyEvidence(evidence);
    return evidence;
  }
}
