import type { IndexLedger, LiveReport } from '#operations';

/** Starts the publisher, and keeps its reports. */
export function publishing(ledger: IndexLedger) {
  const reports: LiveReport[] = [];
  const subscription = ledger.publish().subscribe((report) => reports.push(report));
  return {
    stop: () => subscription.unsubscribe(),
    of: (kind: string): any[] => reports.filter((report) => report.kind === kind),
  };
}
