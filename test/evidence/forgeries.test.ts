import { createPrivateKey, sign } from 'node:crypto';
import fc from 'fast-check';
import { canonicalJson } from '#events';
import { generateCheckpointKeys, Refusal, verifyEvidence } from '#operations';
import { closes, dividend, MON, SMALL, TUE } from '../support/facts';
import { ledgerWith, refusalOf } from '../support/ledgers';
import { KEYS, proved } from './support';

async function sample(index = 'G', at = MON) {
  const facts = [
    ...SMALL,
    ...closes(MON, { A: 13, B: 21 }),
    ...closes(TUE, { A: 12, B: 22 }),
    dividend('A', MON, '0.5'),
  ];
  const ledger = await ledgerWith(facts, TUE);
  await ledger.correct({ treatment: 'restate', reason: 'Wrong close', facts: closes(MON, { A: 11 }) });
  return proved(ledger, index, at);
}

const parsed = (bytes: Buffer) => {
  try {
    return JSON.parse(bytes.toString());
  } catch {
    return undefined;
  }
};

describe('a changed evidence file', () => {
  it('fails for any byte of substance, with or without the public key', async () => {
    const { text, evidence } = await sample();
    const [original, meaning] = [Buffer.from(text), canonicalJson(evidence)];
    let parseable = 0;
    const holds = async (place: number, byte: number, hasKey: boolean) => {
      const document = parsed(Buffer.from(original).fill(byte, place, place + 1));
      if (document === undefined || canonicalJson(document) === meaning) return;
      parseable += 1;
      const outcome = await verifyEvidence(document, hasKey ? KEYS : {}).catch((error) => error);
      if (!(outcome instanceof Refusal)) throw new Error(`Byte ${place} as ${byte} gave ${outcome}.`);
    };
    for (let place = 0; place < original.length; place++) await holds(place, original[place] ^ 1, place % 2 === 0);
    const changes = [fc.nat(original.length - 1), fc.nat(255), fc.boolean()] as const;
    await fc.assert(fc.asyncProperty(...changes, holds), { seed: 14, numRuns: 1_000 });
    // The last characters of base64 have bits to spare.
    for (const field of [evidence.signature, evidence.publicKey])
      for (let byte = 43; byte < 123; byte++) await holds(text.indexOf(field) + field.indexOf('=') - 1, byte, false);
    expect(parseable).toBeGreaterThan(original.length / 2);
  });

  it("fails under another's key", async () => {
    const { evidence } = await sample();
    expect(await refusalOf(verifyEvidence(evidence, generateCheckpointKeys()))).toMatch('signature does not hold');
  });

  it('is refused at once if it is something else, or nested without end', async () => {
    const { evidence } = await sample();
    const deep = JSON.parse(`${'['.repeat(5_000)}${']'.repeat(5_000)}`);
    for (const document of [null, [], 'text', { ...evidence, deep }])
      expect(await refusalOf(verifyEvidence(document))).toMatch('not an evidence file');
    expect(await refusalOf(verifyEvidence({ ...evidence, version: 2 }))).toMatch('the release that wrote it');
    expect(await refusalOf(verifyEvidence({ ...evidence, records: 1 }))).toMatch('field records');
  });
});

describe('evidence that the signer itself has bent', () => {
  const items = (evidence: any): any[] => evidence.records.flatMap((record: any) => record.items);
  const itemWith = (evidence: any, text: string) =>
    items(evidence).find(({ item }) => JSON.stringify(item).includes(text));
  const drop = (text: string) => (evidence: any) => {
    const shown = itemWith(evidence, text);
    evidence.records.forEach((record: any) => (record.items = record.items.filter((each: any) => each !== shown)));
  };

  it.each<[string, (evidence: any) => void, string]>([
    ['another level', (e) => (e.level = '1101.00'), 'the ledger recorded 1100.00'],
    ['another price', (e) => (itemWith(e, '"21"').item.value = '22'), 'not under the signed root'],
    [
      'another recorded figure',
      (e) => (itemWith(e, '"1100.00"').item.figure.level = e.level = '1.00'),
      'not under the signed root',
    ],
    ['another salt', (e) => (items(e)[0].salt = items(e)[1].salt), 'not under the signed root'],
    ['another place', (e) => (e.records[0].index += 1), 'not under the signed root'],
    ['another day', (e) => (e.time = TUE), 'another index or time'],
    ['another index', (e) => (e.index = 'P'), 'another index or time'],
    ['the calculation of another index', (e) => (e.calculation.scene.index = 'P'), 'another index or time'],
    [
      'another previous level',
      (e) => (e.calculation.scene.previous[0].state.level.decimal = '999'),
      'its inputs give 1098.90',
    ],
    ['a state that makes no sense', (e) => (e.calculation.scene.previous[1].state.memory = 7), 'cannot be worked out'],
    ['a price left out', drop('"21"'), 'which is not shown'],
    ['the restatement left out', drop('"1100.00"'), 'the ledger recorded 1200.00'],
    ['no determination', (e) => ['"1100.00"', '"1200.00"'].forEach((level) => drop(level)(e)), 'no determination'],
    ['a restated level as the first', (e) => (e.basis = 'published'), 'restated level as the first'],
    [
      'a price withheld that made the level',
      (e) =>
        e.calculation.withheld.push({ position: itemWith(e, '"21"').item.position, series: 'PriceClosed:B', day: MON }),
      'a withheld price',
    ],
  ])('fails with %s', async (_, bend, message) => {
    const { signature, ...evidence } = (await sample()).evidence;
    bend(evidence);
    const bent = sign(null, Buffer.from(canonicalJson(evidence)), createPrivateKey(KEYS.privateKey)).toString('base64');
    expect(await refusalOf(verifyEvidence({ ...evidence, signature: bent }, KEYS))).toMatch(message);
  });
});
