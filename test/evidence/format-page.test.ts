import { createHash, verify } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { verifyEvidence } from '#operations';
import { closes, MON, SMALL, TUE } from '../support/facts';
import { scratchFolder } from '../support/folders';
import { ledgerAt, ledgerWith } from '../support/ledgers';
import { FIXED_KEYS, keptFile, SEED } from './fixed-key';

// From here to the tests, nothing is used but node:crypto and docs/evidence-format.md.

const sha = (...parts: (string | Buffer)[]) =>
  parts.reduce((hash, part) => hash.update(part), createHash('sha256')).digest();
const bytes = (text: string) => Buffer.from(text, 'base64');
const leaf = (text: string) => sha(Buffer.of(0), text);
const node = (left: Buffer, right: Buffer) => sha(Buffer.of(1), left, right);
const sorted = (value: any): any =>
  Array.isArray(value)
    ? value.map(sorted)
    : value && typeof value === 'object'
      ? Object.fromEntries(
          Object.keys(value)
            .sort()
            .map((key) => [key, sorted(value[key])]),
        )
      : value;
const canonical = (value: unknown) => JSON.stringify(sorted(value));
const recordLeaf = (root: Buffer, size: number) => leaf(canonical({ root: root.toString('base64'), size }));
const isSigned = ({ signature, ...fields }: any) =>
  verify(null, Buffer.from(canonical(fields)), FIXED_KEYS.publicKey, bytes(signature));

function follow(hash: Buffer, index: number, size: number, path: string[]) {
  let last = size - 1;
  for (const other of path.map(bytes)) {
    if (index % 2 === 1 || index === last) {
      hash = node(other, hash);
      while (index % 2 === 0 && index > 0) [index, last] = [index >> 1, last >> 1];
    } else hash = node(hash, other);
    [index, last] = [index >> 1, last >> 1];
  }
  return last === 0 ? hash : Buffer.alloc(0);
}

function isConsistent({ earlier: { tree: one }, later: { tree: other }, path }: any) {
  const [first, ...rest] = ((one.size & (one.size - 1)) === 0 ? [one.root, ...path] : path).map(bytes);
  let [index, last, before, after] = [one.size - 1, other.size - 1, first, first];
  while (index % 2 === 1) [index, last] = [index >> 1, last >> 1];
  for (const hash of rest) {
    if (index % 2 === 1 || index === last) {
      [before, after] = [node(hash, before), node(hash, after)];
      while (index % 2 === 0 && index > 0) [index, last] = [index >> 1, last >> 1];
    } else after = node(after, hash);
    [index, last] = [index >> 1, last >> 1];
  }
  return last === 0 && before.equals(bytes(one.root)) && after.equals(bytes(other.root));
}

/** Steps 1 to 4. It gives the items. */
function check(evidence: any): any[] {
  if (!isSigned(evidence)) throw new Error('signature');
  const items = evidence.records.flatMap((record: any) =>
    record.items.map(({ item, salt, index, path }: any) => {
      const root = follow(leaf(salt + canonical(item)), index, record.size, path);
      const top = follow(recordLeaf(root, record.size), record.index, evidence.tree.size, record.path);
      if (!top.equals(bytes(evidence.tree.root))) throw new Error('inclusion');
      return item;
    }),
  );
  const { figure, at, day } = items.findLast((item: any) => item.figure);
  if (`${figure.index} ${at ?? day} ${figure.level}` !== `${evidence.index} ${evidence.time} ${evidence.level}`)
    throw new Error('claim');
  return items;
}

function rootOf(leaves: Buffer[]): Buffer {
  const split = 2 ** Math.ceil(Math.log2(leaves.length) - 1);
  return leaves.length === 1 ? leaves[0] : node(rootOf(leaves.slice(0, split)), rootOf(leaves.slice(split)));
}

function itemsOf({ position, type, source, recordedAt, data }: any): object[] {
  const bare = ({ line, note, ...fields }: any) => fields;
  const { id, origin, correction, treatment, reason, day, at, rules } = data;
  if (data.values)
    return data.values.map((value: string, row: number) => ({
      ...{ position: position + row, type, value, name: data.names[data.of[row]], day: day ?? data.dates[row] },
      stamp: day && data.milliseconds[row] * 1e6 + (data.nanoseconds?.[row] ?? 0),
    }));
  if (source === 'engine' && data.levels?.length) {
    const correction = type === 'DayRestated' ? data.causes[0] : undefined;
    return data.levels.map((figure: object) => ({ position, type, figure, day, at, rules, recordedAt, correction }));
  }
  if (type === 'CorrectionMade') return [{ position, type, id, treatment, reason, recordedAt }];
  const sides = ['fact', 'was'].filter((side) => data[side]);
  if (sides.length === 0) return [{ position, type, data: bare(data) }];
  return sides.map((side) => ({ position, type, id, origin, correction, treatment, [side]: bare(data[side]) }));
}

function treeOf(exported: string, seal: string) {
  const lines = exported
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => JSON.parse(line));
  let veil = '0'.repeat(64);
  const veils = lines.map(({ hash }) => (veil = sha(`veil${veil}${hash}`).toString('hex')));
  const key = Buffer.from(sha(`seal${veil}`).map((byte, place) => byte ^ bytes(seal)[place])).toString('hex');
  const leaves = lines.map(({ record }, place) => {
    const items = itemsOf(record);
    const salts = createHash('shake256', { outputLength: 18 * items.length })
      .update(`salts${key}${veils[place]}`)
      .digest();
    const own = items.map((item, row) => leaf(salts.toString('base64', 18 * row, 18 * row + 18) + canonical(item)));
    return recordLeaf(rootOf(own), items.length);
  });
  return { key, size: leaves.length, root: rootOf(leaves).toString('base64') };
}

const kept = (name: string) => JSON.parse(readFileSync(keptFile(name), 'utf8'));
const firstRelease = (name: string) => gunzipSync(readFileSync(join(__dirname, '../fixtures/format-1', name)));

describe('the format page is enough', () => {
  it('to check evidence, and the sum of a basket', async () => {
    const ledger = await ledgerWith([...SMALL, ...closes(MON, { A: 12, B: 21 })], MON);
    await ledger.correct({ treatment: 'restate', reason: 'Clôture "fausse"', facts: closes(MON, { A: 11 }) });
    const evidence: any = await ledger.prove({ index: 'P', at: MON, ...FIXED_KEYS });
    const items = check(evidence);
    const priceOf = (name: string) =>
      items
        .map((item) => (item.name === name && item.value) || (item.fact?.instrument === name && item.fact.price))
        .find(Boolean);
    const { holdings, divisor } = evidence.calculation.scene.previous[0].state.memory.basket;
    const values = holdings.map(
      (each: any) => each.shares.decimal * each.freeFloat.decimal * each.capping.decimal * priceOf(each.instrument),
    );
    expect([(values[0] + values[1]) / divisor.decimal, evidence.level]).toEqual([1075, '1075.00']);
    expect(() => check({ ...evidence, level: '1076.00' })).toThrow('signature');
    for (const name of ['close.evidence', 'mark.evidence']) expect(check(kept(name))).toHaveLength(20);
  });

  it("to work out a checkpoint's root from an export", () => {
    const { tree } = kept('head.checkpoint');
    const key = sha(`index-ledger-salt-key${SEED.toString('hex')}`).toString('hex');
    expect(treeOf(firstRelease('export.jsonl.gz').toString(), tree.seal)).toEqual({
      key,
      size: tree.size,
      root: tree.root,
    });
  });

  it('to check that two checkpoints are consistent', async () => {
    const ledger = await ledgerWith(
      [...SMALL, ...closes(MON, { A: 12, B: 21 }), ...closes(TUE, { A: 12, B: 21 })],
      MON,
    );
    const earlier = await ledger.checkpoint(FIXED_KEYS);
    await ledger.close({ through: TUE });
    await ledger.correct({ treatment: 'restate', reason: 'Wrong', facts: closes(MON, { A: 11 }) });
    const proof = await ledger.consistency({ checkpoints: [earlier, await ledger.checkpoint(FIXED_KEYS)] });
    expect([isSigned(proof.earlier), isSigned(proof.later), isConsistent(proof)]).toEqual([true, true, true]);
    expect(isConsistent({ ...proof, path: proof.path.toReversed() })).toBe(false);
  });
});

describe('what was handed out stays good', () => {
  it('since the same ledger and key give the same root, and kept evidence still holds', async () => {
    const file = join(scratchFolder(), 'ledger.db');
    writeFileSync(file, firstRelease('ledger.db.gz'));
    const checkpoint = kept('head.checkpoint');
    expect((await (await ledgerAt(file)).checkpoint(FIXED_KEYS)).tree).toEqual(checkpoint.tree);
    const levelIn = async (name: string) => (await verifyEvidence(kept(name), { ...FIXED_KEYS, checkpoint })).level;
    expect([await levelIn('close.evidence'), await levelIn('mark.evidence')]).toEqual(['1009.75', '7055.65']);
  });
});
