import { Injectable } from '@nestjs/common';
import { END } from '#events';
import type { Controls } from '#methodology';
import { cutoffAt } from '../known/chronicle';
import { type Answer, type AsOf, type Reading, Readings } from './reading';

/** One change of the controls. Where all are off, each field says so. */
export interface ControlsChange extends Controls {
  readonly actor: string;
  readonly recordedAt: string;
}

export interface ControlsHistory extends Answer {
  /** Null if none is on. */
  readonly controls: Controls | null;
  /** Oldest first. */
  readonly history: readonly ControlsChange[];
}

const NONE = { maxMovePercent: null, staleAfterSeconds: null, waitForCloses: false, fourEyes: false } as const;

export function controlsChanges({ fold, knowledge, position: head }: Reading): ControlsChange[] {
  const imported = fold.references.filing.between('controls', '', '', END);
  const corrected = fold.corrected.facts.changes.filter(({ was, fact }) => (fact ?? was)?.type === 'ControlsSet');
  return [...imported, ...corrected]
    .filter(({ position }) => position <= head)
    .sort((a, b) => a.position - b.position)
    .map(({ id, position }) => {
      const { actor, recordedAt } = fold.catalog.record(position);
      const controls = knowledge.controlsAt(cutoffAt(position));
      const reason = controls?.position === position ? controls.reason : 'A correction changed an earlier setting.';
      return { ...NONE, ...controls, reason, id, position, actor, recordedAt };
    });
}

@Injectable()
export class ControlsProjection {
  constructor(private readonly readings: Readings) {}

  controls(asOf: AsOf = {}): Promise<ControlsHistory> {
    return this.readings.answer(asOf, (reading) => ({
      controls: reading.knowledge.controls ?? null,
      history: controlsChanges(reading),
    }));
  }
}
