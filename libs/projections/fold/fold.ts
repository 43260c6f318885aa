import { LRUCache } from 'lru-cache';
import { FIRST_RULES } from '#events';
import type { Catalog } from '../catalog/catalog';
import { Chronicle } from '../known/chronicle';
import { catchUp } from './catching-up';
import type { StoredData } from './fact-view';
import { Knowledge, type Suppositions } from './knowledge';
import { ReferenceData } from './reference-data';
import { Snapshots } from './snapshots';
import { StoredCorrections } from './stored-corrections';
import { Tape } from './tape';
import { Timeline } from './timeline';

/** Everything that can be calculated from one catalog, at any position up to the one that it has taken in. */
export class Fold implements StoredData {
  readonly references = new ReferenceData();
  readonly corrected: StoredCorrections;
  readonly chronicle = new Chronicle();
  readonly tape: Tape;
  readonly snapshots: Snapshots;
  private readonly known = new LRUCache<number, Knowledge>({ max: 8 });
  private readonly timelines = new LRUCache<number, Timeline>({ max: 4 });
  private live: Timeline | undefined;
  private readThrough = 0;

  constructor(readonly catalog: Catalog) {
    this.corrected = new StoredCorrections(catalog);
    this.tape = new Tape(catalog);
    this.snapshots = new Snapshots(this);
  }

  /** The last position taken in. */
  get position(): number {
    return this.readThrough;
  }

  /** Takes in what the catalog holds up to the end of a commit. If that fails, nothing has changed. */
  advanceTo(position: number): void {
    if (position <= this.readThrough) return;
    catchUp(this, this.readThrough, position);
    this.readThrough = position;
  }

  knowledge(position: number): Knowledge {
    let knowledge = this.known.get(position);
    if (knowledge === undefined) this.known.set(position, (knowledge = new Knowledge(this, position)));
    return knowledge;
  }

  timeline(position: number): Timeline {
    let timeline = this.timelines.get(position);
    if (timeline === undefined)
      this.timelines.set(position, (timeline = new Timeline(this.knowledge(position), this.snapshots, 'all')));
    return timeline;
  }

  /** The history that live marks go on from. */
  publishing(position: number): Timeline {
    const knowledge = this.knowledge(position);
    // Rules 1 published a new index at once, and so calculated its whole past before the next mark could go out.
    const awaitsBackCalculation = knowledge.rules > FIRST_RULES && knowledge.pending.size > 0;
    if (!awaitsBackCalculation) return this.timeline(position);
    if (this.live?.knowledge.position !== position) this.live = new Timeline(knowledge, this.snapshots, 'live');
    return this.live;
  }

  /** The recorded history, under a correction not yet stored or with its lookups watched. */
  supposing(position: number, suppositions: Suppositions): Timeline {
    return new Timeline(new Knowledge(this, position, suppositions), this.snapshots, 'recorded');
  }
}
