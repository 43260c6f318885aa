import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { verifyEvidence } from '#operations';
import { FIXED_KEYS, fixedKeyFile } from '../evidence/fixed-key';
import { closes, dividend, MON, SMALL, TUE, WED } from '../support/facts';
import { scratchFolder } from '../support/folders';
import { jsonLines } from '../support/processes';
import { button, cellsOf, describeInBrowser, rowOf, servedConsole, term } from './browser';

const upload = (name: string, text: string) => ({ name, mimeType: 'text/plain', buffer: Buffer.from(text) });

describeInBrowser('the auditor in the console', () => {
  const served = servedConsole(
    (run) => {
      const file = join(scratchFolder(), 'facts.jsonl');
      const prices = [closes(MON, { A: 12, B: 20 }), closes(TUE, { A: 11, B: 22 }), closes(WED, { A: 12, B: 24 })];
      writeFileSync(file, jsonLines([...SMALL, ...prices.flat(), dividend('A', TUE, '1.1')]));
      run('import', file);
      run('close', '--through', WED);
      run('correct', 'price', 'A', MON, '11', '--restate', '--reason', 'Wrong <b>close</b>');
    },
    () => ['--signing-key', fixedKeyFile()],
  );

  it('sees both series, the gap, and the dividend that the other side missed', async () => {
    const page = await served.open('#/reconcile/G');
    await page
      .getByLabel('File')
      .first()
      .setInputFiles(upload('vendor.csv', `Date,Close\n${MON},1050.00\n${TUE},1100.00\n${WED},1200.00\n`));
    await button(page, 'Compare').click();
    expect(await cellsOf(rowOf(page, 'Where the gap changes', TUE))).toEqual([
      TUE,
      '+55.00',
      '+500.00',
      '+55.00',
      'It equals this: Dividend of EUR 1.1 on A, ex 2025-03-11.',
    ]);
    expect((await cellsOf(rowOf(page, 'Differences', WED))).slice(1, 4)).toEqual(['1,260.00', '1,200.00', '+60.00']);
    expect(await term(page, 'First difference').innerText()).toBe(TUE);
    expect(await page.getByRole('group', { name: 'Our levels and theirs' }).innerText()).toMatch(
      /1,260.00[^]*1,200.00/,
    );
    expect(await page.getByRole('group', { name: 'The gap in points' }).innerText()).toMatch('60.00');
  });

  it('makes evidence of a restated level, downloads it, and is told when a copy was changed', async () => {
    const page = await served.open('#/prove');
    await page.getByRole('combobox', { name: 'Index' }).selectOption('P');
    await page.getByLabel('Date or time').fill(MON);
    await button(page, 'Make evidence').click();
    await page.getByText('The evidence holds: P was 1,050.00 at 2025-03-10, restated from 1,100.00.').waitFor();
    expect(await term(page, 'correction-1').innerText()).toBe('Restated: Wrong <b>close</b>');
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      page.getByRole('button', { name: /^Download \(/ }).click(),
    ]);
    const text = readFileSync(await download.path(), 'utf8');
    expect((await verifyEvidence(JSON.parse(text), FIXED_KEYS)).level).toBe('1050.00');

    await page.getByLabel('Evidence file').setInputFiles(upload('changed.json', text.replaceAll('1050.00', '1051.00')));
    await button(page, 'Check').click();
    await page.getByRole('alert').getByText('its signature does not hold').waitFor();
    expect(await page.getByText('The evidence holds').count()).toBe(0);
    expect(served.takeErrors()).toEqual([expect.stringMatching('422')]);
  });
});
