// docs/guides/operator.md, step by step. People use the console alone; only the market's feed posts to the API.
import type { Page } from 'playwright-core';
import { closes, instant, trade } from '../support/facts';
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
  servedOnFakeClock,
  term,
} from './browser';
import { inspect } from './inspect';

const [THURSDAY, FRIDAY] = ['2024-03-21', '2024-03-22'];
const FEED_INTERVAL_MINUTES = 4;

describeInBrowser("an operator's day", () => {
  const site = servedOnFakeClock(instant(THURSDAY, '18:00:01'), {
    operations: ['operator'],
    risk: ['approver'],
    vendor: ['market-data'],
  });

  let minute = 9 * 60;
  const clock = () => `${String(Math.floor(minute / 60)).padStart(2, '0')}:${String(minute % 60).padStart(2, '0')}:00`;
  const trades = (prices: Record<string, string>) =>
    site.feed(
      'vendor',
      Object.entries(prices).map(([share, price]) => trade(share, FRIDAY, clock(), price)),
    );
  /** While the feed is alive, BETA trades every few minutes. */
  async function until(time: string, feed: 'alive' | 'dead' = 'alive') {
    const [hours, minutes] = time.split(':').map(Number);
    const end = hours * 60 + minutes;
    while (minute < end) {
      if (feed === 'alive') await trades({ BETA: '20.00' });
      minute = feed === 'alive' ? Math.min(end, minute + FEED_INTERVAL_MINUTES) : end;
      await site.runTo(instant(FRIDAY, clock()));
    }
  }

  const shows = (page: Page, index: string, ...cells: string[]) =>
    rowOf(page, 'Levels and feeds', index, ...cells).waitFor();

  async function store(page: Page, values: Record<string, string>) {
    await fillIn(page, values);
    await button(page, 'Preview').click();
    await button(page, 'Store').click();
    await page.getByRole('link', { name: /^Back to/ }).click();
  }

  async function importTable(page: Page, from: string, name: string, text: string) {
    await link(page, from).click();
    await chooseFile(page, name, text);
    await button(page, 'Import').click();
    await link(page, 'Back to the first steps').click();
  }

  async function openWaiting(approver: Page) {
    await link(approver, 'Open the proposals').click();
    await rowOf(approver, 'Proposals', 'open').getByRole('link').click();
  }

  async function confirmClose(page: Page, label: string) {
    await button(page, label).click();
    await button(page.getByRole('dialog'), 'Yes, close').click();
    await rowOf(page, 'Levels closed').first().waitFor();
  }

  test('the evening before: an empty ledger leads to its first level, and to the controls', async () => {
    const page = await site.signedIn('operations');
    const next = page.locator('[aria-current=step]');
    await next.getByText('List the shares').waitFor();
    await inspect(page, 'first steps');
    await link(page, 'List a share').click();
    await fillIn(page, { Identifier: 'ALPHA', Name: 'Alpha', Currency: 'euro', 'Tax country': 'FR' });
    await button(page, 'Preview').click();
    await page.locator('.fault', { hasText: 'three-letter currency code' }).waitFor();
    expect(site.takeErrors()).toEqual([expect.stringContaining('422')]);
    await inspect(page, 'refused form');
    await store(page, { Currency: 'EUR' });
    const shares = 'instrument,name,currency,tax country\nBETA,Beta,EUR,FR\nGAMMA,Gamma,EUR,FR\n';
    await importTable(page, 'Import a list of shares', 'shares.csv', shares);

    await link(next, 'Define your own').click();
    await store(page, { 'Short name': 'TRIO', 'Base date': THURSDAY });
    await link(next, 'Enter a composition').click();
    await page.getByText('Paste rows from a spreadsheet').click();
    await page.getByLabel('Pasted rows').fill('ALPHA\t100\nBETA\t100\nGAMMA\t200');
    await button(page, 'Replace the rows with these').click();
    await inspect(page, 'composition');
    await store(page, {});
    await next.getByText('Give it closing prices').waitFor();
    await importTable(page, 'Import closes', 'closes.csv', `date,ALPHA,BETA,GAMMA\n${THURSDAY},10,20,5\n`);
    await link(page, 'Define your own').click();
    await store(page, {
      'Short name': 'TRIOS',
      Kind: 'Short',
      'Base date': THURSDAY,
      Underlying: 'TRIO',
      Factor: '1',
    });

    await link(next, 'Go to the close').click();
    await button(page, 'Preview the close').click();
    await rowOf(page, 'Preview of the close', 'TRIO', '1,000.00').waitFor();
    await page.getByText('No controls are set').waitFor();
    await inspect(page, 'today without controls');
    await confirmClose(page, `Close ${THURSDAY}`);
    await section(page, 'Overview').click();
    await page.getByRole('region', { name: 'Needs attention' }).getByText('No controls').waitFor();
    await link(page.getByRole('region', { name: 'Needs attention' }), 'Open Today').click();
    await link(page, 'Set the standard controls').click();
    await store(page, { Reason: 'The desk opens' });
    expect(await term(page, 'Suspect prices').innerText()).toContain('25%');
    expect(await page.getByText('No controls').count()).toBe(0);
  });

  test('a fat finger goes out as indicative, and two people take it out', async () => {
    await site.runTo(instant(FRIDAY, '09:00:00'));
    await trades({ ALPHA: '10.10', GAMMA: '5.00' });
    await until('10:00');
    const operator = await site.signedIn('operations', '#/today');
    const approver = await site.signedIn('risk');
    // (100 × 10.10 + 100 × 20 + 200 × 5) ÷ 4
    await shows(operator, 'TRIO', '1,002.50', 'live');

    await trades({ ALPHA: '101.00' });
    await until('10:01');
    await shows(operator, 'TRIO', '3,275.00', 'indicative suspect price');
    await rowOf(approver, 'Indices', 'TRIO', 'indicative suspect price').waitFor();
    const suspect = rowOf(operator, 'Suspect prices', 'ALPHA', '+910.00%');
    await suspect.waitFor();
    await shows(operator, 'TRIOS', 'not being published');
    await inspect(operator, 'today with a suspect price');
    await inspect(approver, 'overview with flags');
    await link(suspect, 'Correct').click();
    await operator.getByLabel('Cancel it').check();
    await operator.getByRole('radio', { name: /^Restate/ }).check();
    await operator.getByLabel('Reason for correcting').fill('The exchange busted the trade');
    await button(operator, 'Preview the correction').click();
    await button(operator, 'Propose').click();

    await openWaiting(approver);
    const marks = rowOf(approver, '15 s marks that change', 'TRIO', FRIDAY, '−2,272.50');
    const effect = await marks.boundingBox();
    expect((await button(approver, 'Approve and apply').boundingBox())!.y).toBeGreaterThan(effect!.y);
    expect(await approver.getByText('No closing level changes').count()).toBe(0);
    await inspect(approver, 'proposed correction');
    await button(approver, 'Approve and apply').click();
    await inspect(approver, 'confirming');
    await approver.keyboard.press('Enter');
    expect(site.json('corrections').rows).toEqual([]);
    const before = site.json('head').position;
    await approve(approver);
    await term(approver, 'Notice').getByRole('link').click();
    await approver.getByRole('heading', { name: 'Restatement notice' }).waitFor();
    await marks.waitFor();
    await approver.goto(new URL(`#/changes?since=${before}`, approver.url()).href);
    await approver.getByRole('heading', { name: 'What has changed' }).waitFor();
    await marks.waitFor();

    await until('10:05');
    await section(operator, 'Today').click();
    await shows(operator, 'TRIO', '1,002.50', 'live');
    expect(await operator.getByText('Suspect prices', { exact: true }).count()).toBe(1);
    expect(await rowOf(operator, 'Suspect prices').count()).toBe(0);
  });

  test('a dead feed is flagged, and the operator suspends the index until it is back', async () => {
    await until('12:00');
    await trades({ BETA: '20.00' });
    await until('12:10', 'dead');
    const page = await site.signedIn('operations', '#/today');
    await shows(page, 'TRIO', 'indicative stale price', '12:00:00, 10 min ago quiet');
    await inspect(page, 'today with a quiet feed');
    await link(rowOf(page, 'Levels and feeds', 'TRIO'), 'Suspend').click();
    expect(await page.getByLabel('Time', { exact: true }).inputValue()).toBe(`${FRIDAY} 12:10:00`);
    await store(page, { Reason: "The vendor's line is down" });
    await until('12:30', 'dead');
    await rowOf(page, 'Levels and feeds', 'TRIO').getByText('suspended').waitFor();

    await until('12:31');
    await link(rowOf(page, 'Levels and feeds', 'TRIO'), 'Resume').click();
    await store(page, { Reason: 'The line is back' });
    await until('12:32');
    await shows(page, 'TRIO', '1,002.50', 'live');
  });

  test('a real jump is accepted under four eyes, after a first proposal is withdrawn', async () => {
    await until('15:00');
    await trades({ GAMMA: '7.00' });
    await until('15:01');
    const operator = await site.signedIn('operations', '#/today');
    const propose = async (reason: string) => {
      await link(rowOf(operator, 'Suspect prices', 'GAMMA', '+40.00%'), 'Accept').click();
      await fillIn(operator, { Reason: reason });
      await button(operator, 'Preview').click();
      await button(operator, 'Propose').click();
    };
    await propose('tbc');
    await button(operator, 'Withdraw').click();
    await term(operator, 'Withdrawn').waitFor();
    await section(operator, 'Today').click();
    await propose('A takeover bid at 7.00');
    await operator.getByText('You proposed this').waitFor();
    await section(operator, 'Today').click();
    await rowOf(operator, 'Waiting proposals', 'A takeover bid at 7.00').waitFor();

    const approver = await site.signedIn('risk', '#/events');
    await openWaiting(approver);
    expect(await term(approver, 'Instrument').innerText()).toBe('GAMMA');
    await approver.getByText('The suspect price of GAMMA is 7.00').waitFor();
    await inspect(approver, 'proposed decision');
    await approve(approver);
    await link(approver, 'Open the proposals').waitFor({ state: 'detached' });
    await until('15:02');
    // (1,010 + 2,000 + 200 × 7) ÷ 4
    await shows(operator, 'TRIO', '1,102.50', 'live');
  });

  test('a late rate holds the close, so one index is deferred and catches up', async () => {
    await until('17:30');
    await until('17:40', 'dead');
    const page = await site.signedIn('operations', '#/today');
    await rowOf(page, 'Missing inputs', 'awaited').filter({ hasText: 'GAMMA' }).waitFor();
    await site.feed('vendor', closes(FRIDAY, { ALPHA: '10.20', BETA: '19.80', GAMMA: '7.00' }));
    await until('17:45', 'dead');
    await rowOf(page, 'Missing inputs', 'awaited').first().waitFor({ state: 'detached' });
    expect((await cellsOf(rowOf(page, 'Missing inputs', 'TRIOS', 'stops the close')))[1]).toContain('ESTR');

    await button(page, 'Preview the close').click();
    expect(await page.getByRole('alert').innerText()).toContain('ESTR');
    expect(site.takeErrors()).toEqual([expect.stringContaining('422')]);
    await page.getByText('Defer an index').click();
    await page.getByRole('checkbox', { name: 'TRIOS' }).check();
    await page.getByLabel('Reason for deferring').fill('The overnight rate is late');
    await button(page, 'Preview the close').click();
    // (1,020 + 1,980 + 1,400) ÷ 4
    await rowOf(page, 'Preview of the close', 'TRIO', '1,100.00', '+10.00%').waitFor();
    await inspect(page, 'the close');
    await confirmClose(page, `Close ${FRIDAY}`);
    await page.getByText(`TRIOS is deferred from ${FRIDAY}`).waitFor();

    await until('18:30', 'dead');
    await section(page, 'Enter').click();
    await inspect(page, 'enter');
    await link(page, 'Interest rate').click();
    await store(page, { Rate: 'ESTR', Date: THURSDAY, Percent: '3.515' });
    await button(page, 'Preview the catch-up').click();
    await confirmClose(page, 'Record these levels');
    // 1,000 × (1 − 10%) + 2 × 1,000 × (3.515 + 0.085)% ÷ 360
    await shows(page, 'TRIOS', '900.20', FRIDAY);
    await shows(page, 'TRIO', '1,100.00', FRIDAY);
  });

  test('the day verifies, and every mark that went out wrong said so', async () => {
    const page = await site.signedIn('operations', '#/verify');
    await button(page, 'Run verification').click();
    await page.getByText('The hash chain holds').waitFor({ timeout: 90_000 });
    await inspect(page, 'verify');
    const { rows } = site.json('history', 'TRIO', '--intraday', '--published', '--from', FRIDAY, '--to', FRIDAY);
    const statusesOf = (chosen: any[]) => [...new Set(chosen.map(({ status }) => status))];
    const between = (from: string, to: string) =>
      rows.filter(({ time }) => time.slice(11) >= from && time.slice(11) < to);
    expect(statusesOf(rows.filter(({ level }) => level === '3275.00'))).toEqual(['indicative']);
    expect(statusesOf(between('12:05:15', '12:30'))).toEqual(['indicative', 'suspended']);
    expect(statusesOf(between('15:02', '17:30'))).toEqual(['live']);
  });
});
