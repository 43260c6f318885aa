import { Injectable } from '@nestjs/common';
import { type Answer, Projector } from '#projections';
import { dropTreeCache } from '../tree/tree-cache';

export interface Rebuilt extends Answer {
  readonly snapshots: number;
}

/** Drops the catalog and the snapshots, and makes them again from the events. The Merkle tree waits for its next use. */
@Injectable()
export class RebuildCaches {
  constructor(private readonly projector: Projector) {}

  async run(): Promise<Rebuilt> {
    dropTreeCache(this.projector.cacheFile);
    await this.projector.rebuild();
    return this.projector.read(({ fold, head }) => {
      fold.supposing(head.position, {}).storeLastClose();
      return { position: head.position, snapshots: fold.catalog.snapshots.count };
    });
  }
}
