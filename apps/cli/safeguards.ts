import { createPrivateKey } from 'node:crypto';
import { accessSync, constants, mkdirSync } from 'node:fs';
import { isIP } from 'node:net';
import { quoted } from '#events';
import { Refusal } from '#operations';
import type { ServerSettings } from '#server';
import { readSmallFile } from './input-files';
import type { Flag } from './ledger-command';

// What `serve` is told about alerts, verifications and proxies. Each is checked now, not on the night that it is needed.

export interface SafeguardFlags {
  readonly alertUrl?: string;
  readonly verifyAfterClose?: boolean;
  readonly signingKey?: string;
  readonly checkpoints?: string;
  readonly trustProxy?: string;
}

export const SAFEGUARDS: readonly Flag[] = [
  ['--alert-url <url>', 'post alerts there, signed with $INDEX_LEDGER_ALERT_SECRET (default: $INDEX_LEDGER_ALERT_URL)'],
  ['--verify-after-close', 'verify the ledger after each close, and record the result'],
  ['--signing-key <file>', 'the private key that signs checkpoints and evidence; `checkpoint --key` makes one'],
  ['--checkpoints <folder>', 'sign a checkpoint there after each recorded verification that passes'],
  ['--trust-proxy <addresses>', "proxies whose X-Forwarded-For gives the client's address, such as 10.0.0.0/8"],
];

const SHORTEST_SECRET = 16;

/** The address is never repeated in a message, since it may be a secret itself. */
function webhookOf({ alertUrl }: SafeguardFlags): ServerSettings['webhook'] {
  const [url, secret = ''] = [
    alertUrl ?? (process.env['INDEX_LEDGER_ALERT_URL'] || undefined),
    process.env['INDEX_LEDGER_ALERT_SECRET'],
  ];
  if (url === undefined) return undefined;
  const parsed = URL.canParse(url) ? new URL(url) : undefined;
  if (!parsed || !['http:', 'https:'].includes(parsed.protocol) || parsed.username || parsed.password)
    throw new Refusal(
      'usage',
      'The address for alerts must start with http:// or https://, and hold no user or password.',
    );
  if (secret.length < SHORTEST_SECRET) {
    throw new Refusal(
      'usage',
      `Alerts are signed. Set INDEX_LEDGER_ALERT_SECRET to ${SHORTEST_SECRET} or more random characters, and give the receiver the same.`,
    );
  }
  return { url, secret };
}

function signingKeyIn(file: string): string {
  const pem = readSmallFile(file);
  try {
    if (createPrivateKey(pem).asymmetricKeyType === 'ed25519') return pem;
  } catch {
    // The message below says more than the crypto library's.
  }
  throw new Refusal(
    'invalid-input',
    `${file} is not a private Ed25519 key. \`index-ledger checkpoint --key FILE\` makes one.`,
  );
}

function checkFolder(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true });
    accessSync(folder, constants.W_OK);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw new Refusal('storage', `Checkpoints cannot be written in ${folder} (${code}). Name another folder.`);
  }
}

function proxiesIn(list: string): string[] {
  return list.split(',').map((typed) => {
    const [, address = '', bits = '1'] = /^([^/]*)(?:\/(\d{1,3}))?$/.exec(typed.trim()) ?? [];
    const version = isIP(address);
    if (version > 0 && Number(bits) >= 1 && Number(bits) <= (version === 4 ? 32 : 128)) return typed.trim();
    throw new Refusal(
      'usage',
      `--trust-proxy takes IP addresses or ranges, separated by commas, not ${quoted(typed)}.`,
    );
  });
}

export function safeguardsOf(flags: SafeguardFlags): Partial<ServerSettings> {
  const { verifyAfterClose, signingKey, checkpoints, trustProxy } = flags;
  if (checkpoints !== undefined && signingKey === undefined)
    throw new Refusal('usage', '--checkpoints needs --signing-key.');
  const settings = {
    webhook: webhookOf(flags),
    verifyAfterClose,
    signingKey: signingKey === undefined ? undefined : signingKeyIn(signingKey),
    checkpointFolder: checkpoints,
    trustedProxies: trustProxy === undefined ? undefined : proxiesIn(trustProxy),
  };
  if (checkpoints !== undefined) checkFolder(checkpoints);
  return settings;
}
