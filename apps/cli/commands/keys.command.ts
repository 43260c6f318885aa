import { Command } from 'nest-commander';
import { ROLES } from '#events';
import { type ApiKey, type Columns, fields, type IssuedKey, Refusal } from '#operations';
import {
  type Flag,
  knownAtLine,
  KNOWN_AT,
  LedgerCommand,
  reading,
  type ReadingFlags,
  show,
  writeOptionsOf,
  WRITING,
  type WritingFlags,
  writing,
} from '../ledger-command';
import { warn } from '../terminal';
import { table } from '../views/table';

interface Flags extends WritingFlags, ReadingFlags {
  readonly roles?: string;
  readonly expires?: string;
  readonly overlap?: string;
  readonly superseded?: boolean;
}

/** The actions that each flag is for. One that went unheeded could leave a key with more than was meant. */
const ACTIONS_OF_FLAG = {
  expires: ['create', 'rotate'],
  overlap: ['rotate'],
  superseded: ['revoke'],
};

const COLUMNS: Columns<ApiKey> = {
  name: ({ name }) => name,
  roles: ({ roles }) => roles.join(' '),
  ...fields<ApiKey>('issuedAt', 'issuedBy', 'revokedAt', 'expiresAt', 'supersededAt'),
};

async function list(flags: Flags): Promise<void> {
  const keys = await reading(flags, (ledger) => ledger.keys.list(flags));
  const { rows } = keys;
  return show(flags, keys, {
    columns: COLUMNS,
    rows,
    text: () => [...(rows.length > 0 ? table(COLUMNS, rows) : ['There is no key.']), knownAtLine(keys, flags)],
  });
}

function showKey(flags: Flags, issued: IssuedKey & { readonly position: number }, news: string): Promise<void> {
  const { name, key, expiresAt } = issued;
  warn([
    `${news} Only its hash is stored, so this is the one time that it is shown.`,
    ...(expiresAt === null ? [] : [`It expires at ${expiresAt}.`]),
  ]);
  return show(flags, issued, { columns: { name: () => name, key: () => key }, rows: [issued], text: () => [key] });
}

async function create(name: string, flags: Flags): Promise<void> {
  const request = { name, roles: (flags.roles ?? 'reader').split(','), expires: flags.expires };
  const created = await writing(flags, (ledger) => ledger.keys.create({ ...request, ...writeOptionsOf(flags) }));
  return showKey(flags, created, `Created ${name}, with the roles ${created.roles.join(', ')}.`);
}

async function rotate(name: string, flags: Flags): Promise<void> {
  if (flags.roles !== undefined)
    throw new Refusal('usage', 'A rotation keeps the roles. To change them, revoke the key and create it again.');
  const request = { name, expires: flags.expires, overlap: flags.overlap };
  const rotated = await writing(flags, (ledger) => ledger.keys.rotate({ ...request, ...writeOptionsOf(flags) }));
  return showKey(flags, rotated, `The old key of ${name} ends at ${rotated.overlapUntil}, and this is the new one.`);
}

async function revoke(name: string, flags: Flags): Promise<void> {
  const request = { name, supersededOnly: flags.superseded };
  const revoked = await writing(flags, (ledger) => ledger.keys.revoke({ ...request, ...writeOptionsOf(flags) }));
  const what = flags.superseded ? `the superseded key of ${name}` : name;
  return show(flags, revoked, {
    columns: { name: () => name },
    rows: [revoked],
    text: () => [`Revoked ${what}. Running servers refuse it from the next request.`],
  });
}

const WRITES = new Map(Object.entries({ create, rotate, revoke }));

@Command({
  name: 'keys',
  arguments: '[action] [name]',
  description: 'create, list, rotate or revoke API keys',
  argsDescription: {
    action: 'list (the default), create, rotate or revoke',
    name: "the key's name, which is recorded as the actor of what it writes",
  },
})
export class KeysCommand extends LedgerCommand<Flags> {
  protected readonly flags: Flag[] = [
    ['--roles <roles>', `for create: any of ${ROLES.join(',')} (default: reader)`],
    ['--expires <when>', 'for create and rotate: a length such as 90d, or a date or time'],
    ['--overlap <length>', 'for rotate: how long the old key works on (default: 24h)'],
    ['--superseded', 'for revoke: end an overlap, and keep the newest key'],
    KNOWN_AT,
    ...WRITING,
  ];
  protected readonly examples = [
    'keys create market-feed --roles market-data --expires 90d',
    'keys list',
    'keys rotate market-feed --overlap 2h',
    'keys revoke market-feed',
  ];

  protected async execute([action = 'list', name]: string[], flags: Flags): Promise<void> {
    for (const [flag, actions] of Object.entries(ACTIONS_OF_FLAG)) {
      if (flag in flags && !actions.includes(action))
        throw new Refusal('usage', `--${flag} is for keys ${actions.join(' and ')}.`);
    }
    if (action === 'list' && name === undefined) return list(flags);
    const write = WRITES.get(action);
    if (write && name !== undefined) return write(name, flags);
    throw new Refusal(
      'usage',
      'Write: keys list, keys create NAME --roles ROLES, keys rotate NAME, or keys revoke NAME',
    );
  }
}
