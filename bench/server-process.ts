// The service as `serve --live` runs it, but on a clock that is in a trading session whatever the time of day.
import { openLedger, ShiftedClock } from '#operations';
import { startServer } from '#server';

async function serve(address: string, clockShift: number): Promise<void> {
  const ledger = await openLedger(address, { clock: new ShiftedClock(clockShift) });
  const server = await startServer(ledger, { address, host: '127.0.0.1', port: 0, live: true, clockShift });
  process.once(
    'message',
    () =>
      void server
        .stop()
        .then(() => ledger.dispose())
        .then(() => process.disconnect()),
  );
  process.send?.(server.url);
}

void serve(process.argv[2] ?? '', Number(process.argv[3]));
