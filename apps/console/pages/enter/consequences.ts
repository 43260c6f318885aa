const LAPSES = 'It reaches the indices derived from this one, and lapses at the end of the day.';

/** What a fact does, where no level in its preview would show it. */
export const CONSEQUENCES: Readonly<Record<string, string>> = {
  PublicationSuspended: `No level is published from this time until a resumption. ${LAPSES}`,
  LevelsMarkedIndicative: `Levels go on from this time, marked as indicative, until a resumption. ${LAPSES}`,
  PublicationResumed: 'It ends a suspension, an indicative period or an open-ended delay of the opening.',
  OpeningDelayed: `There is no official opening until the delay ends. ${LAPSES}`,
  PriceAccepted: 'The prices of that day are no longer suspect: levels go out as live, and the day can close on them.',
  IndexDiscontinued: 'The index has no level after that day. Its history stays.',
  ControlsSet: 'These replace all the controls from the moment that they are stored. One that is not given is off.',
};
