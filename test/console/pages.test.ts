import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { button, cellsOf, describeInBrowser, link, rowOf, servedConsole, settled, term, written } from './browser';

describeInBrowser('the pages of the console, on the demo without keys', () => {
  const site = servedConsole((run) => run('demo'));

  test.each(['light', 'dark'] as const)('no page logs an error or overflows 1024 px, in %s', async (colorScheme) => {
    const page = await site.open('#/', { colorScheme });
    const check = async () => {
      await settled(page);
      const overflow =
        'Math.max(...[...document.querySelectorAll("html, .scrolls")].map((e) => e.scrollWidth - e.clientWidth))';
      const found = { alerts: await page.getByRole('alert').allInnerTexts(), overflow: await page.evaluate(overflow) };
      expect({ at: page.url(), ...found }).toEqual({ at: page.url(), alerts: [], overflow: 0 });
    };
    const visit = async (address: string) => {
      await page.goto(new URL(address, page.url()).href);
      await check();
    };
    await check();
    expect(await page.locator('html').getAttribute('data-theme')).toBe(colorScheme);
    // Between them, the two themes cover every index.
    const indices = site.json('status').indices.filter((_, place) => place % 2 === (colorScheme === 'dark' ? 1 : 0));
    for (const { index } of indices) {
      await visit(`#/indices/${index}`);
      for (const tab of await page.getByRole('navigation', { name: 'About this index' }).getByRole('link').all()) {
        await tab.click();
        await check();
      }
      await visit(`#/explain/${index}?expand=true`);
    }
    for (const address of [
      '#/?at=2024-06-28T10:15',
      '#/?at=2023-03-04&published=true',
      '#/indices/CAC40?day=2024-06-28&with=CAPW,C4CD',
      '#/explain',
      '#/events',
      '#/events?type=DayRestated',
      '#/event?position=1',
      '#/event?id=correction-1.1',
      '#/corrections',
      '#/corrections/correction-1',
      '#/corrections/correction-2',
      '#/changes?since=20000',
      '#/propose',
      '#/import',
      '#/verify',
      '#/nowhere',
    ])
      await visit(address);
  });

  test('travelling to a holiday shows the close before it, whatever the zone and locale of the browser', async () => {
    const [before, then] = ['2024-03-27', '2024-03-28'].map((day) => site.json('level', 'CAPW', '--at', day).level);
    const cents = Math.round(then * 100) - Math.round(before * 100);
    const page = await site.open('#/', { timezoneId: 'Pacific/Auckland', locale: 'de-DE' });
    await page.getByLabel('At', { exact: true }).fill('2024-03-29');
    await page.keyboard.press('Enter');
    const cells = await cellsOf(rowOf(page, 'Indices', 'CAPW', '2024-03-28'));
    expect(cells.slice(2, 4)).toEqual([written(then), `${cents < 0 ? '−' : '+'}${(Math.abs(cents) / 100).toFixed(2)}`]);
    await link(page, 'CAPW').click();
    expect((await cellsOf(rowOf(page, 'CAPW levels').nth(1))).slice(0, 2)).toEqual(['2024-03-28', written(then)]);
    expect(await page.locator('.u-legend').innerText()).toContain('2024-03-28');
    expect(await page.getByRole('status').innerText()).toContain('2024-03-29');
  });

  test('an empty ledger says so, and a position not reached is refused with a way back', async () => {
    const page = await site.open('#/?knownAt=0');
    await page.getByText('The ledger holds no index at this position').waitFor();
    await page.getByLabel('As known at').fill('999,999');
    await button(page, 'Go').click();
    expect(await page.getByRole('alert').innerText()).toContain('has not reached position 999999');
    expect(site.takeErrors()).toEqual([expect.stringContaining('404')]);
    await link(page, 'Back to the present').click();
    await link(page, 'CAPW').waitFor();
  });

  test('dragging zooms the chart into the address, and a point leads to its 15 s levels', async () => {
    const page = await site.open('#/indices/CAPW');
    await settled(page);
    const { x, y, width } = (await page.locator('.u-over').boundingBox())!;
    await page.mouse.move(x + width * 0.5, y + 50);
    await page.mouse.down();
    await page.mouse.move(x + width * 0.75, y + 50, { steps: 4 });
    await page.mouse.up();
    await page.waitForURL(/from=2024-04-\d\d&to=2024-05-\d\d/);
    expect(page.url()).not.toContain('mark=');
    const last = /to=([\d-]+)/.exec(page.url())![1];
    await page.locator('.u-legend').getByText(last).waitFor();
    await page.locator('.u-over').click({ position: { x: width - 2, y: 60 } });
    await link(page, `15 s levels of ${last}`).click();
    await rowOf(page, 'CAPW levels', `${last} 17:29:45`).waitFor();
  });

  test('the marks are reached by keyboard, and each opens its explanation', async () => {
    const step = site.json('divisor', 'CAPW').rows.at(-2);
    const page = await site.open('#/indices/CAPW');
    await page.getByRole('toolbar', { name: 'Marks: Divisor' }).getByRole('link').last().waitFor();
    await button(page, 'Show').focus();
    for (const key of ['Tab', 'ArrowLeft', 'Enter']) await page.keyboard.press(key);
    const opened = page.getByRole('region', { name: `${step.effective}: ${step.sentence}` });
    expect(await term(opened, 'Rule').innerText()).toBe(step.clause);

    const rolled = await site.open('#/indices/CAEXT');
    await link(rolled, /Rolled from the 2024-06 contract/).click();
    expect(await term(rolled, 'Expiry').innerText()).toMatch(/^2024-0[67]-/);
  });

  test('a filtered table downloads as CSV, with every digit', async () => {
    const { rows, position } = site.json('divisor', 'CAPW');
    const page = await site.open('#/indices/CAPW?tab=divisor');
    await page.getByLabel('Cause').selectOption('review');
    await page.waitForURL(/cause=review/);
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      button(page, 'Download CSV: CAPW divisor log').click(),
    ]);
    expect(download.suggestedFilename()).toBe(`CAPW-divisor-log-at-${position}.csv`);
    const saved = parse(readFileSync(await download.path()), { columns: true, bom: true }) as any[];
    expect(saved.map((row) => [row.Effective, row['Divisor after']]).reverse()).toEqual(
      rows.filter(({ cause }) => cause === 'review').map(({ effective, after }) => [effective, after]),
    );
  });

  test('an explanation leads to the correction of a fact, and the two link to each other', async () => {
    const page = await site.open('#/explain/CAPW?at=2024-06-12');
    await page.getByText('X07, in points').click();
    await page.getByText('X07 close of 2024-06-12').click();
    const evidence = page.locator('.evidence', { hasText: 'Fact replaced' });
    expect(await evidence.innerText()).toMatch(/Recorded by operations-desk at .* hash [0-9a-f]{12}/);
    await evidence.getByRole('link').click();
    await page.getByText('This corrects').getByRole('link').click();
    await page.getByRole('heading', { name: /^Closing price/ }).waitFor();
    await page.getByText('Corrected by').getByRole('link').first().click();
    await page.getByRole('heading', { name: /^Fact replaced/ }).waitFor();
  });

  test('a long table is cut on the screen, and whole on paper', async () => {
    const page = await site.open('#/indices/CAC40');
    await button(page, 'Show more').waitFor();
    expect(await rowOf(page, 'CAC40 levels').count()).toBe(1 + 100);
    await page.pdf();
    expect(await rowOf(page, 'CAC40 levels').count()).toBe(1 + site.json('history', 'CAC40').rows.length);
  });

  test('events are paged without a gap', async () => {
    const { position } = site.json('head');
    const page = await site.open('#/events');
    expect((await cellsOf(rowOf(page, 'Events').last()))[0]).toBe(`#${position - 99}`);
    await link(page, 'Older').click();
    await link(page, 'Newest').waitFor();
    expect((await cellsOf(rowOf(page, 'Events').nth(1)))[0]).toBe(`#${position - 100}`);
  });

  test('a verification shows its progress and what it covered, and the overview shows its result', async () => {
    const page = await site.open('#/verify');
    await button(page, 'Run verification').click();
    await page.getByRole('progressbar').waitFor();
    await term(page, 'Ending in').waitFor({ timeout: 90_000 });
    expect(await term(page, 'Ending in').innerText()).toBe(site.json('head').hash);
    expect(await term(page, 'Closed days').innerText()).toContain('from 2023-01-02 to 2024-06-28');
    await link(page, 'Overview').click();
    await link(term(page, 'Last verification'), 'Passed').waitFor();
  });
});
