import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import type { Page } from 'playwright-core';
import { button, cellsOf, describeInBrowser, link, rowOf, servedConsole, settled, term, written } from './browser';
import { everyTypeReadsWell, inspect, readsWell } from './inspect';

describeInBrowser('the pages of the console, on the demo without keys', () => {
  const site = servedConsole((run) => run('demo'));

  async function visit(page: Page, address: string) {
    await page.goto(new URL(address, page.url()).href);
    await settled(page);
    expect({ address, alerts: await page.getByRole('alert').allInnerTexts() }).toEqual({ address, alerts: [] });
  }

  test('no tab of any kind of index fails, overflows or speaks in raw names', async () => {
    const page = await site.open('#/');
    const kinds = new Map<string, string>(site.json('status').indices.map(({ kind, index }) => [kind, index]));
    const inspected = new Set<string>();
    for (const index of kinds.values()) {
      await visit(page, `#/indices/${index}`);
      for (const tab of await page.getByRole('navigation', { name: 'About this index' }).getByRole('link').all()) {
        const name = await tab.innerText();
        await visit(page, (await tab.getAttribute('href'))!);
        // The same tab of another index has the same markup, and axe-core is slow.
        await (inspected.has(name) ? readsWell : inspect)(page, `${index} ${name}`);
        inspected.add(name);
      }
      await visit(page, `#/explain/${index}?expand=true`);
      await readsWell(page, `explain ${index}`);
    }
  }, 600_000);

  test.each([
    '#/',
    '#/?at=2024-06-28T10:15',
    '#/?at=2023-03-04&published=true',
    '#/today',
    '#/start',
    '#/indices/CAC40?day=2024-06-28&with=CAPW,C4CD',
    '#/indices/CAPW?tab=reviews&month=next',
    '#/explain/CAPWN',
    '#/events',
    '#/events?type=DayRestated',
    '#/event?id=correction-1.1',
    '#/corrections',
    '#/corrections/correction-1',
    '#/corrections/correction-2',
    '#/changes?since=20000',
    '#/verify',
    '#/reconcile',
    '#/prove',
    '#/attribution/CAPW',
    '#/nowhere',
  ])('%s is accessible in both themes, fits 1024 px, and speaks plainly', async (address) => {
    const page = await site.open('#/explain');
    await visit(page, address);
    await inspect(page, `demo ${address}`);
  });

  test('an event of each type is shown without raw names', async () => {
    const page = await site.open('#/explain');
    expect(await everyTypeReadsWell(page)).toBeGreaterThan(20);
  });

  test('notices tell the cost, and a restated day is marked as superseded', async () => {
    const notices = ['correction-1', 'correction-2'].map((id) => site.json('corrections', id));
    const { largest, id, from } = notices.find(({ treatment }) => treatment === 'restate');
    const signed = (figure: string) => (figure.startsWith('-') ? '−' : '+') + written(figure.replace('-', ''));
    const page = await site.open(`#/corrections/${id}`);
    expect(await term(page, 'Largest change').innerText()).toContain(
      `${signed(largest.difference)} points, or ${signed(largest.basisPoints)} basis points, in ${largest.index} on ${largest.time}`,
    );

    const { booking, ...forward } = notices.find(({ treatment }) => treatment === 'forward');
    await visit(page, `#/corrections/${forward.id}`);
    const { index, difference } = booking.indices[0];
    await rowOf(page, `Booked on ${booking.day}`, index, signed(difference)).waitFor();
    expect(await page.getByText('No closing level changes').count()).toBe(0);

    await visit(page, `#/events?type=DayClosed&from=${from}&to=${from}`);
    await link(page.getByText('No longer official'), id).waitFor();
  });

  test("an index's page gives the next review pro forma and the next opening basket", async () => {
    const review = site.json('review', 'CAPW', '--pro-forma');
    const page = await site.open('#/indices/CAPW?tab=reviews');
    await page.getByLabel('Review', { exact: true }).selectOption('next');
    expect((await cellsOf(rowOf(page, `CAPW review of ${review.month}`).nth(1)))[1]).toBe(review.rows[0].instrument);
    await page.getByText(`pro forma on the prices of ${review.pricesOf}`).waitFor();
    await link(page, 'Next opening basket').click();
    const [heaviest] = site.json('weights', 'CAPW', '--at', 'tomorrow').rows;
    expect((await cellsOf(rowOf(page, 'CAPW opening basket of 2024-07-01').nth(1)))[0]).toBe(heaviest.instrument);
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
