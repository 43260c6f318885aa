import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import type { Page } from 'playwright-core';
import { ROOT } from '../support/processes';
import {
  approve,
  button,
  cellsOf,
  chooseFile,
  describeInBrowser,
  fillIn,
  link,
  rowOf,
  section,
  servedConsole,
  signIn,
  term,
} from './browser';
import { everyTypeReadsWell, inspect } from './inspect';

async function previewCorrection(page: Page, treatment: RegExp, reason: string) {
  await page.getByRole('radio', { name: treatment }).check();
  await page.getByLabel('Reason for correcting').fill(reason);
  await button(page, 'Preview the correction').click();
}

// DUO holds 100 ALPHA at 9.63 and 100 BETA at 8.37 after 2024-01-05, with a divisor of 1.8.
describeInBrowser('entering facts and decisions in the console', () => {
  const keys: Record<string, string> = {};
  let file: string;
  const site = servedConsole(
    (run, ledger) => {
      file = ledger;
      run('import', join(ROOT, 'examples/facts.jsonl'));
      run('close', '--through', '2024-01-05');
      run('controls', 'standard');
      run('checkpoint', '--key', `${ledger}.key`);
      for (const [name, roles] of Object.entries({ desk: 'operator', risk: 'approver', screen: 'levels' }))
        keys[name] = JSON.parse(run('keys', 'create', name, '--roles', roles, '--format', 'json')).key;
    },
    (ledger) => ['--signing-key', `${ledger}.key`, '--checkpoints', `${ledger}.checkpoints`],
  );
  const open = async (name: string, address: string) => signIn(await site.open(address), keys[name]);

  async function proposeAndApprove(page: Page, label = 'Propose') {
    await button(page, label).click();
    await page.waitForURL(/proposals\//);
    const approver = await open('risk', new URL(page.url()).hash.split('?')[0]);
    await approve(approver);
    return approver;
  }

  test("a dividend's preview shows the divisor that it moves, and it is then among what is coming", async () => {
    const page = await open('desk', '#/enter');
    await link(page, 'Dividend').click();
    await fillIn(page, {
      'Dividend key': 'ALPHA-special',
      Instrument: 'ALPHA',
      'Announced on': '2024-01-05',
      'Ex-date': '2024-01-10',
      Amount: '1.80',
      Currency: 'EUR',
      Nature: 'Special',
      Status: 'Confirmed',
    });
    await button(page, 'Preview').click();
    // 1.8 × (1,800 − 180) ÷ 1,800
    await rowOf(page, 'Divisors', 'DUO', '1.62').waitFor();
    await inspect(page, 'dividend');
    await page.getByLabel('Note').fill('From the press release');
    await button(page, 'Store').waitFor({ state: 'detached' });
    await button(page, 'Preview').click();
    await button(page, 'Store').click();
    await link(page, 'Back to Today').click();
    await rowOf(page, 'What is coming', 'DUO', '1.62', '−10.00%').waitFor();
  });

  test('a composition starts from the basket, and the approver reads all of it', async () => {
    const page = await open('desk', '#/enter/CompositionSet');
    await fillIn(page, { Index: 'DUO', 'After the close of': '2024-01-08' });
    await button(page, 'Start from the basket of 2024-01-05').click();
    await page.getByLabel('Shares, row 2').fill('200');
    await button(page, 'Preview').click();
    await page.getByLabel('Reason for proposing').fill('Quarterly review');
    const approver = await proposeAndApprove(page);
    expect(await cellsOf(rowOf(approver, 'Constituents', 'BETA'))).toEqual(['BETA', '200']);
    // 1.8 × (963 + 2 × 837) ÷ 1,800
    await rowOf(approver, 'Divisors', 'DUO', '2.637').waitFor();
  });

  test('a file of decisions is proposed, not stored', async () => {
    const page = await open('desk', '#/import');
    const rebased = { type: 'IndexRebased', index: 'DUO', afterCloseOf: '2024-01-12', factor: '2' };
    await chooseFile(page, 'decisions.jsonl', JSON.stringify(rebased));
    await page.getByLabel('Reason for proposing').fill('Committee of January');
    expect(await button(page, 'Import').isDisabled()).toBe(true);
    await proposeAndApprove(page, 'Propose its decisions');
    expect(site.json('events', '--type', 'IndexRebased').rows).toHaveLength(1);
  });

  test("a conflicting row in an import's preview leads to a proposal", async () => {
    const page = await open('desk', '#/import?as=closes');
    await chooseFile(page, 'closes.csv', 'date,ALPHA,BETA\n2024-01-05,9.81,8.40\n2024-01-08,9.90,8.40\n');
    await rowOf(page, 'Rows left out').getByLabel(/ALPHA/).check();
    expect(await term(page, 'Left out').innerText()).toBe('2');
    await previewCorrection(page, /^Restate/, 'The vendor corrected its file');
    // (981 + 837) ÷ 1.8: the row of BETA was not ticked.
    await rowOf(page, 'Indices affected', 'DUO', '1,010.00', '+10.00', '+100.00').waitFor();
    await inspect(page, 'import with rows left out');
    await proposeAndApprove(page);
    expect(site.json('level', 'DUO', '--at', '2024-01-05').level).toBe('1010.00');
  });

  test('a fact that comes too late is offered as a correction, as a missed one is', async () => {
    const page = await open('desk', '#/enter/BonusIssued');
    const bonus = { Instrument: 'ALPHA', 'Ex-date': '2024-01-05', 'Shares held': '10', 'Shares granted': '1' };
    await fillIn(page, bonus);
    await button(page, 'Preview').click();
    expect(await page.getByRole('alert').innerText()).toContain('Propose it as a correction.');
    expect(site.takeErrors()).toEqual([expect.stringContaining('422')]);
    await previewCorrection(page, /^Restate/, 'Missed');
    // (110 × 9.81 + 837) ÷ 1.8
    const effect = rowOf(page, 'Indices affected', 'DUO', '1,064.50');
    await effect.waitFor();

    await section(page, 'Corrections').click();
    await link(page, 'Propose a correction').click();
    await page.getByLabel('What was missed').selectOption({ label: 'Bonus issue' });
    await fillIn(page, bonus);
    await previewCorrection(page, /^Restate/, 'Missed');
    await effect.waitFor();
    await inspect(page, 'missed fact');
  });

  test('presets are defined with what they are built on, and a running one is taken over', async () => {
    const page = await open('desk', '#/enter/presets');
    await page.getByRole('checkbox', { name: /^C4CD/ }).check();
    await page.getByText('Take running indices over').click();
    await fillIn(page, { 'Base date': '2024-01-08', 'Published level of C4CD': '912.34' });
    await button(page, 'Preview').click();
    await page.getByLabel('Reason for proposing').fill('Taken over');
    await inspect(page, 'presets');
    await proposeAndApprove(page);
    expect(site.json('status').indices.map(({ definition }) => definition)).toEqual(
      expect.arrayContaining([
        expect.objectContaining({ index: 'CAC40', kind: 'observed' }),
        expect.objectContaining({ index: 'C4CD', baseValue: '912.34' }),
      ]),
    );
  });

  test('the form for the controls starts from those in force, so that none is switched off unawares', async () => {
    const page = await open('desk', '#/enter/ControlsSet');
    await fillIn(page, { 'Largest move, in percent': '10', Reason: 'A calm market' });
    await button(page, 'Preview').click();
    await proposeAndApprove(page);
    const controls = { maxMovePercent: '10', staleAfterSeconds: 300, waitForCloses: true, fourEyes: true };
    expect(site.json('status').controls).toMatchObject(controls);
  });

  test('a change to an index offers what its kind allows, and a whole import can be undone', async () => {
    const page = await open('desk', '#/enter/IndexAmended');
    await page.getByLabel('Index', { exact: true }).fill('DUO');
    await page.getByText('nothing that can be changed').waitFor();

    await section(page, 'Import').click();
    await page.getByLabel('It holds').selectOption('closes');
    await chooseFile(page, 'wrong.csv', 'date,ALPHA,BETA\n2024-01-09,9.70,8.30\n');
    await button(page, 'Import').click();
    await page.getByText('Imported 2 facts').waitFor();
    await page.goto(new URL('#/events?type=FactsImported', page.url()).href);
    await rowOf(page, 'Events').getByRole('link').first().click();
    await link(page, 'Propose to undo this import').click();
    await previewCorrection(page, /^Forward/, 'The wrong file');
    await button(page, 'Propose').waitFor();
    expect(await rowOf(page, 'Facts corrected', 'cancelled').count()).toBe(2);
  });

  test('a key for a program is told that it opens no page', async () => {
    await (await open('screen', '#/')).getByRole('heading', { name: 'This key cannot open the console' }).waitFor();
  });

  test('the export and the checkpoint that are downloaded verify together', async () => {
    const page = await open('risk', '#/verify');
    await button(page, 'Run verification').click();
    const saved: string[] = [];
    for (const name of ['Download the last checkpoint', 'Download the export']) {
      await button(page, name).waitFor();
      const [download] = await Promise.all([page.waitForEvent('download'), button(page, name).click()]);
      saved.push(`${file}.${download.suggestedFilename()}`);
      writeFileSync(saved.at(-1)!, readFileSync(await download.path()));
    }
    expect(site.json('verify', '--checkpoint', saved[0], '--export', saved[1]).checkpoint).not.toBeNull();
  });

  test("the desk's own events are shown without raw names", async () => {
    expect(await everyTypeReadsWell(await open('risk', '#/events'))).toBeGreaterThan(15);
  });

  test('after a failed verification every page says so', async () => {
    const database = new Database(file);
    database.exec(`DROP TRIGGER no_update; UPDATE records SET actor = 'someone else' WHERE type = 'SharesSplit'`);
    database.close();
    const page = await open('risk', '#/verify');
    await button(page, 'Run verification').click();
    const banner = page.getByRole('region', { name: 'Needs attention' }).getByText('Verification failed');
    await banner.waitFor();
    expect(await term(page, 'What to do').innerText()).toContain('Keep it as evidence.');
    await inspect(page, 'failed verification');
    for (const address of ['#/', '#/indices/DUO?knownAt=20', '#/events']) {
      await page.goto(new URL(address, page.url()).href);
      await page.reload();
      await banner.waitFor();
    }
  });
});

describeInBrowser('a ledger of the first release in the console', () => {
  const site = servedConsole((run) => run('restore', join(ROOT, 'test/fixtures/format-1/export.jsonl.gz')));

  test('the overview says that newer rules exist, and their adoption has a notice', async () => {
    const page = await site.open('#/');
    const newer = page.getByText('calculated by version 1 of the rules, and version 2 exists');
    await newer.waitFor();
    const { id } = site.json('upgrade', '--forward', '--reason', 'The yearly upgrade');
    await newer.waitFor({ state: 'detached' });
    await section(page, 'Corrections').click();
    await link(rowOf(page, 'Corrections made', 'forward, to rules 2'), id).click();
    await page.getByRole('heading', { name: 'Upgrade notice' }).waitFor();
    expect(await term(page, 'Rules').innerText()).toContain('Version 2');
    await inspect(page, 'upgrade notice');
  });
});
