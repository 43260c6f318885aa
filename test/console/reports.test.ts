import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from 'playwright-core';
import { scratchFolder } from '../support/folders';
import { button, cellsOf, describeInBrowser, link, rowOf, servedConsole, settled, term } from './browser';
import { inspect } from './inspect';

async function seriousFaults(page: Page) {
  await page.evaluate(readFileSync(require.resolve('axe-core/axe.min.js'), 'utf8'));
  const { violations } = (await page.evaluate('axe.run()')) as { violations: { id: string; impact: string }[] };
  return violations.filter(({ impact }) => impact === 'serious' || impact === 'critical').map(({ id }) => id);
}

const overflowOf = (page: Page, selector: string) =>
  page.evaluate(`Math.max(...[...document.querySelectorAll("${selector}")].map((e) => e.scrollWidth - e.clientWidth))`);

describeInBrowser('the reports of the console, on the demo', () => {
  const site = servedConsole((run) => run('demo'));

  test('an index is split as the command line splits it', async () => {
    const page = await site.open('#/report?from=2024-06-27&to=2024-06-28');
    await link(page, 'Why did it move?').click();
    const form = page.getByRole('form', { name: 'Period' });
    await form.getByLabel('Index').selectOption('CAPWA');
    await button(form, 'Show').click();
    const { change, terms, rows } = site.json('attribute', 'CAPWA', '--from', '2024-05-31', '--to', '2024-06-28');
    expect(await term(page, 'Change in points').innerText()).toBe(`+${change}`);
    const decrement = terms.find((row: any) => row.term === 'decrement').points.replace('-', '−');
    expect(await cellsOf(rowOf(page, 'CAPWA by the terms of its formula', 'Decrement'))).toContain(decrement);
    expect(await cellsOf(rowOf(page, 'CAPWA by constituent', rows[0].instrument))).toContain(`+${rows[0].points}`);
    await inspect(page, 'attribution');
  });

  test("a period's report is shown, and downloads as the very file that the command line writes", async () => {
    const page = await site.open('#/report');
    await settled(page);
    expect(await cellsOf(rowOf(page, 'Corrections', 'correction-1'))).toContain(
      'The vendor sent a wrong close for X07',
    );
    await inspect(page, 'report');
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      button(page, 'Download the printable report').click(),
    ]);
    const [table] = await Promise.all([
      page.waitForEvent('download'),
      button(page, 'Download CSV: Corrections').click(),
    ]);
    const file = join(scratchFolder(), 'june.html');
    site.run('report', file, '--csv', '--from', '2024-06-01', '--to', site.json('status').lastClosed);
    const written = readFileSync(file, 'utf8');
    expect(readFileSync(await download.path(), 'utf8')).toBe(written);
    expect(readFileSync(await table.path(), 'utf8')).toBe(
      readFileSync(file.replace('.html', '-corrections.csv'), 'utf8'),
    );

    // On its own, and as wide as a sheet of A4 on its side, nothing of it is cut off.
    const sheet = await page.context().newPage();
    await sheet.setViewportSize({ width: 1030, height: 700 });
    await sheet.emulateMedia({ media: 'print' });
    await sheet.setContent(written);
    expect([await seriousFaults(sheet), await overflowOf(sheet, 'html, section')]).toEqual([[], 0]);
  });
});
