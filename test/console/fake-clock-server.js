// The built server, publishing live on a clock that moves only when the parent process sends it an instant.
const { Observable } = require('rxjs');
const { openLedger } = require('#operations');
const { startServer } = require('#server');
const time = require('./shared-time');

const [address, start, roles] = process.argv.slice(2);
let waiting;
let onWait = () => {};

const clock = {
  now: () => time[0],
  at: (due) =>
    new Observable((subscriber) => {
      waiting = { due, wake: () => (subscriber.next(0), subscriber.complete()) };
      onWait();
      return () => (waiting = undefined);
    }),
};

/** Wakes the publisher at each mark on the way, and lets it finish. */
async function runTo(end) {
  while (waiting && waiting.due <= end) {
    const { due, wake } = waiting;
    time[0] = Math.max(time[0], due);
    await new Promise((resolve) => ((onWait = resolve), wake()));
  }
  time[0] = end;
}

async function main() {
  time[0] = Date.parse(start);
  const ledger = await openLedger(address, { clock, actor: 'administrator' });
  const keys = {};
  for (const [name, own] of Object.entries(JSON.parse(roles)))
    keys[name] = (await ledger.keys.create({ name, roles: own })).key;
  const { url } = await startServer(ledger, { address, host: '127.0.0.1', port: 0, live: true });
  process.on('message', (instant) => runTo(Date.parse(instant)).then(() => process.send({})));
  process.on('disconnect', () => process.exit());
  process.send({ url, keys });
}

void main();
