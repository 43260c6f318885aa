import type { ServerSettings } from '#server';
import { type IndexLedger, Refusal } from '#operations';
import { type Flag, wholeNumber } from './ledger-command';
import { warn } from './terminal';

export interface ListeningFlags {
  readonly host?: string;
  readonly port?: string;
}

export const LISTENING: readonly Flag[] = [
  ['--host <address>', 'where to listen (default: 127.0.0.1); anything but loopback needs an API key'],
  ['--port <number>', 'the port (default: 8040); 0 takes a free one'],
];

export function listeningOf({
  host = '127.0.0.1',
  port: typed,
}: ListeningFlags): Pick<ServerSettings, 'host' | 'port'> {
  const port = wholeNumber(typed, '--port') ?? 8_040;
  if (port > 65_535) throw new Refusal('usage', '--port takes 0 to 65535.');
  return { host, port };
}

const NO_CONTROLS = [
  'Warning: this ledger has NO CONTROLS. A wrong price or a dead feed is published as live, a day closes without its',
  'official closes, and one key alone can move an index. `index-ledger controls standard` switches them on.',
];

/** Serves until the process is told to stop. The server is loaded only now, since no other command needs it. */
export async function serve(
  ledger: IndexLedger,
  settings: ServerSettings,
  keyAdvice = '`index-ledger keys create` makes one.',
): Promise<void> {
  const stopped = new Promise((resolve) => process.once('SIGINT', resolve).once('SIGTERM', resolve));
  const isUnguarded = settings.live && (await ledger.standing()).controls === null;
  const server = await (await import('#server')).startServer(ledger, { ...settings, closesInBackground: true });
  warn([
    `Listening on ${server.url} (the console; the API is described at /docs)`,
    ...(server.isReadOnly ? [`There is no API key, so it is read-only. ${keyAdvice}`] : []),
    ...(isUnguarded ? NO_CONTROLS : []),
  ]);
  await stopped;
  await server.stop();
}
