import { Command } from 'nest-commander';
import { ROLES } from '#events';
import { type ApiKey, type Columns, fields, Refusal } from '#operations';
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

type Flags = WritingFlags & ReadingFlags & { readonly roles?: string };

const COLUMNS: Columns<ApiKey> = {
  name: ({ name }) => name,
  roles: ({ roles }) => roles.join(' '),
  ...fields<ApiKey>('issuedAt', 'issuedBy', 'revokedAt'),
};

@Command({
  name: 'keys',
  arguments: '[action] [name]',
  description: 'create, list or revoke API keys',
  argsDescription: {
    action: 'list (the default), create or revoke',
    name: "the key's name, which is recorded as the actor of what it writes",
  },
})
export class KeysCommand extends LedgerCommand<Flags> {
  protected readonly flags: Flag[] = [
    ['--roles <roles>', `for create: any of ${ROLES.join(',')} (default: reader)`],
    KNOWN_AT,
    ...WRITING,
  ];
  protected readonly examples = ['keys create market-feed --roles feeder', 'keys list', 'keys revoke market-feed'];

  protected async execute([action = 'list', name]: string[], flags: Flags): Promise<void> {
    if (action === 'list' && name === undefined) {
      const keys = await reading(flags, (ledger) => ledger.keys.list(flags));
      const { rows } = keys;
      return show(flags, keys, {
        columns: COLUMNS,
        rows,
        text: () => [...(rows.length > 0 ? table(COLUMNS, rows) : ['There is no key.']), knownAtLine(keys, flags)],
      });
    }
    if (name === undefined || (action !== 'create' && action !== 'revoke'))
      throw new Refusal('usage', 'Write: keys list, keys create NAME --roles ROLES, or keys revoke NAME');
    if (action === 'revoke') {
      const revoked = await writing(flags, (ledger) => ledger.keys.revoke({ name, ...writeOptionsOf(flags) }));
      return show(flags, revoked, {
        columns: { name: () => name },
        rows: [revoked],
        text: () => [`Revoked ${name}. Running servers refuse it from the next request.`],
      });
    }
    const created = await writing(flags, (ledger) =>
      ledger.keys.create({ name, roles: (flags.roles ?? 'reader').split(','), ...writeOptionsOf(flags) }),
    );
    warn([
      `Created ${name}, with the roles ${created.roles.join(', ')}. Only its hash is stored, so this is the one time that it is shown.`,
    ]);
    return show(flags, created, {
      columns: { name: () => name, key: () => created.key },
      rows: [created],
      text: () => [created.key],
    });
  }
}
