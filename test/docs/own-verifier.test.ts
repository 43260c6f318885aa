// An auditor's own verifier. It is written from docs/ledger-format.md, and uses nothing of the project's.
import { createHash, createPublicKey, verify } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Desk, ROOT } from '../support/processes';

function canonical(value: any): string {
  if (Array.isArray(value)) return `[${value.map(canonical).join(',')}]`;
  if (value === null || typeof value !== 'object') return JSON.stringify(value);
  return `{${Object.keys(value)
    .sort()
    .map((key) => `${JSON.stringify(key)}:${canonical(value[key])}`)
    .join(',')}}`;
}

const hashOf = (previous: string, record: unknown) =>
  createHash('sha256')
    .update(previous + canonical(record), 'utf8')
    .digest('hex');

function headOf(exported: string) {
  const [header, ...lines] = exported
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  let head = { position: 0, hash: '0'.repeat(64) };
  for (const { hash, record } of lines) {
    if (record.position !== head.position + 1 || hashOf(head.hash, record) !== hash)
      throw new Error(`Broken at ${record.position}`);
    head = { position: head.position + record.count, hash };
  }
  if (header.position !== head.position || header.hash !== head.hash || !lines.at(-1).record.endsCommit)
    throw new Error('Cut short');
  return head;
}

describe('the page on the format', () => {
  it('has a worked example that holds', () => {
    const [, record, hash] = /```text\n(.*)\n```\s+has the hash `(\w+)`/.exec(
      readFileSync(join(ROOT, 'docs/ledger-format.md'), 'utf8'),
    )!;
    expect([canonical(JSON.parse(record)), hashOf('0'.repeat(64), JSON.parse(record))]).toEqual([record, hash]);
  });

  it('is enough to check an export and a checkpoint', async () => {
    const desk = new Desk();
    await desk.ok('demo --ledger ledger.db');
    await desk.ok([
      'correct',
      'price',
      'X07',
      '2024-06-28',
      '150',
      '--restate',
      '--reason',
      'Élan "quoted" \\ \t\u0001\u2028 😀',
    ]);
    const exported = await desk.ok('export -');
    const { signature, ...signed } = JSON.parse(await desk.ok('checkpoint --key signing.key'));
    const key = createPublicKey({ key: Buffer.from(signed.publicKey, 'base64'), format: 'der', type: 'spki' });
    expect(verify(null, Buffer.from(canonical(signed)), key, Buffer.from(signature, 'base64'))).toBe(true);
    expect(signed).toMatchObject(headOf(exported));
    expect(() => headOf(exported.replace('"price":"150"', '"price":"151"'))).toThrow('Broken at');
  });
});
