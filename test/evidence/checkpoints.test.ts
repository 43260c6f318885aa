import { copyFileSync, existsSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { generateCheckpointKeys, type IndexLedger, signCheckpoint, verifyConsistency } from '#operations';
import { closes, MON, SMALL, THU, TUE, WED } from '../support/facts';
import { scratchFolder } from '../support/folders';
import { dispose, ledgerAt, ledgerWith, refusalOf } from '../support/ledgers';

const { privateKey, publicKey } = generateCheckpointKeys();
const sign = (ledger: IndexLedger, knownAt?: number) => ledger.checkpoint({ privateKey, knownAt });

async function closeDay(ledger: IndexLedger, day: string, price: number) {
  await ledger.import({ facts: closes(day, { A: price, B: 20 }) });
  await ledger.close({ through: day });
  return sign(ledger);
}

async function threeDays() {
  const file = join(scratchFolder(), 'ledger.db');
  const ledger = await ledgerWith(SMALL, undefined, file);
  const signed = [await closeDay(ledger, MON, 11), await closeDay(ledger, TUE, 12), await closeDay(ledger, WED, 13)];
  return { file, ledger, signed, treeFile: `${file}.cache.tree` };
}

describe("a checkpoint's root", () => {
  it('is what `verify` works out from the records, with the public key alone', async () => {
    const { ledger, signed } = await threeDays();
    for (const checkpoint of signed)
      expect((await ledger.verify({ checkpoint, publicKey })).checkpoint?.root).toBe(checkpoint.tree!.root);
    expect(new Set(signed.map(({ tree }) => tree!.root)).size).toBe(3);
  });

  it('fails `verify` if the key signed another', async () => {
    const { ledger, signed } = await threeDays();
    for (const change of [{ root: signed[0].tree!.root }, { size: 1 }, { seal: signed[0].tree!.seal }]) {
      const checkpoint = signCheckpoint(signed[1], privateKey, { ...signed[1].tree!, ...change });
      expect(await refusalOf(ledger.verify({ checkpoint, publicKey }))).toMatch('root is not that of the ledger');
    }
  });

  it('may be absent, as in the first release and in an empty ledger', async () => {
    const { ledger } = await threeDays();
    const checkpoint = signCheckpoint(await ledger.head(), privateKey);
    expect((await ledger.verify({ checkpoint, publicKey })).checkpoint).not.toHaveProperty('root');
    expect(await sign(await ledgerAt())).not.toHaveProperty('tree');
  });

  it('grows without doing the earlier records again', async () => {
    const { ledger, treeFile } = await threeDays();
    const database = new Sqlite(treeFile);
    database.exec('DELETE FROM leaves WHERE position = 1');
    await closeDay(ledger, THU, 14);
    expect(database.prepare('SELECT min(position) FROM leaves').pluck().get()).toBe(2);
    database.close();
  });

  const sql = (statement: string) => (file: string) => new Sqlite(file).exec(statement).close();
  it.each([
    ['is kept', () => {}],
    ['is deleted', (file: string) => rmSync(file)],
    ['is garbage', (file: string) => writeFileSync(file, 'garbage'.repeat(2_000))],
    ['has wrong leaves', sql('UPDATE nodes SET node = randomblob(32) WHERE height = 0')],
    ['has wrong nodes', sql('UPDATE nodes SET node = randomblob(32) WHERE height > 0')],
    ['has wrong salts', sql('UPDATE leaves SET veil = randomblob(32)')],
    ['has wrong places', sql('UPDATE leaves SET place = place - 1')],
    ['has a wrong tip', sql(`UPDATE tips SET tip = replace(tip, '"veil":"', '"veil":"0')`)],
    ["is another ledger's", async (file: string) => copyFileSync((await threeDays()).treeFile, file)],
  ])('is the same for the same position if the cache %s', async (_, damage) => {
    const { ledger, signed, treeFile } = await threeDays();
    await damage(treeFile);
    for (const checkpoint of signed) expect(await sign(ledger, checkpoint.position)).toEqual(checkpoint);
    await damage(treeFile);
    await ledger.verify({ checkpoint: await closeDay(ledger, THU, 14) });
  });

  it('loses its cache to `rebuild`', async () => {
    const { ledger, treeFile } = await threeDays();
    await ledger.rebuild();
    expect(existsSync(treeFile)).toBe(false);
  });

  it('is not signed over a record that does not match its hash', async () => {
    const { ledger, file, treeFile } = await threeDays();
    await dispose(ledger);
    const database = new Sqlite(file);
    for (const name of database.prepare("SELECT name FROM sqlite_master WHERE type = 'trigger'").pluck().all())
      database.exec(`DROP TRIGGER ${name}`);
    database.exec(`UPDATE records SET data = replace(data, '"12"', '"21"')`).close();
    rmSync(treeFile);
    expect(await refusalOf(sign(await ledgerAt(file)))).toMatch('does not match its hash');
  });
});

describe('two checkpoints', () => {
  it('are shown consistent without the ledger, by someone who has no private key', async () => {
    const { ledger, signed, treeFile } = await threeDays();
    rmSync(treeFile);
    for (const one of signed)
      for (const other of signed) {
        const proof = JSON.parse(JSON.stringify(await ledger.consistency({ checkpoints: [one, other] })));
        expect(verifyConsistency(proof, { publicKey })).toMatchObject({
          earlierPosition: Math.min(one.position, other.position),
          position: Math.max(one.position, other.position),
        });
      }
  });

  it('of histories that parted have no proof', async () => {
    const [ours, theirs] = [await threeDays(), await threeDays()];
    const checkpoints = [theirs.signed[0], ours.signed[2]] as const;
    expect(await refusalOf(ours.ledger.consistency({ checkpoints }))).toMatch('rewritten at or before');
    const proof = await ours.ledger.consistency({ checkpoints: [ours.signed[0], ours.signed[2]] });
    expect(() => verifyConsistency({ ...proof, earlier: theirs.signed[0] })).toThrow('does not lead from');
    expect(() => verifyConsistency({ ...proof, earlier: proof.later, later: proof.earlier })).toThrow('does not lead');
    expect(() => verifyConsistency(proof, generateCheckpointKeys())).toThrow('signature does not hold');
    expect(() => verifyConsistency(ours.signed[0])).toThrow('not a consistency proof');
  });

  it('need a root each, under one key', async () => {
    const { ledger, signed } = await threeDays();
    const refusalWith = (other: any) => refusalOf(ledger.consistency({ checkpoints: [other, signed[2]] }));
    expect(await refusalWith(signCheckpoint(signed[0], privateKey))).toMatch('has no Merkle root');
    expect(await refusalWith(await ledger.checkpoint(generateCheckpointKeys()))).toMatch('two keys');
    expect(await refusalWith(null)).toMatch('not a checkpoint');
  });
});
