import type { Controls } from '#operations';

/** What each control that is on does. */
function controlPhrases({ maxMovePercent, staleAfterSeconds, waitForCloses, fourEyes }: Controls): string[] {
  return [
    maxMovePercent !== null && `a move above ${maxMovePercent}% is suspect`,
    staleAfterSeconds !== null && `a feed is quiet after ${staleAfterSeconds} s`,
    waitForCloses && 'the automatic close waits for official closes',
    fourEyes && 'decisions over HTTP need a second person',
  ].filter((phrase) => phrase !== false);
}

export function controlsLine(controls: Controls | null): string {
  return controls
    ? `Controls in force: ${controlPhrases(controls).join('; ')}.`
    : 'No controls are in force, so a wrong price or a dead feed would be published as live. `controls standard` sets them.';
}
