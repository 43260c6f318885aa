import { Injectable } from '@nestjs/common';
import { type Answer, Projector } from '#projections';

export interface Rebuilt extends Answer {
  readonly snapshots: number;
}

/** Drops the catalog and the snapshots, and makes them again from the events. */
@Injectable()
export class RebuildCaches {
  constructor(private readonly projector: Projector) {}

  async run(): Promise<Rebuilt> {
    await this.projector.rebuild();
    return this.projector.read(({ fold, head }) => {
      const timeline = fold.supposing(head.position, {});
      const { lastClosed, calendar, revision } = timeline.knowledge;
      const day = lastClosed && calendar.onOrBefore(lastClosed);
      if (day) fold.snapshots.store(revision, new Map([[day, timeline.statesAfter(day)]]));
      return {
        position: head.position,
        snapshots: fold.catalog.get<{ count: number }>('SELECT count(*) AS count FROM snapshots')?.count ?? 0,
      };
    });
  }
}
