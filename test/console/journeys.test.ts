import type { Page } from 'playwright-core';
import {
  approve,
  button,
  cellsOf,
  chooseFile,
  describeInBrowser,
  link,
  rowOf,
  servedConsole,
  settled,
  signIn,
  term,
  written,
} from './browser';

const HTML_REASON = '<img src=x onerror="document.title=\'ran\'"><b>Vendor</b> & "desk" </td><script>alert(1)</script>';

describeInBrowser('journeys through the console', () => {
  const keys: Record<string, string> = {};
  const site = servedConsole((run) => {
    run('demo');
    const roles = { compliance: 'reader', 'operations-desk': 'operator,approver', 'risk-desk': 'approver' };
    for (const [name, own] of Object.entries(roles))
      keys[name] = JSON.parse(run('keys', 'create', name, '--roles', own, '--format', 'json')).key;
  });
  const open = async (name: string, address = '#/') => signIn(await site.open(address), keys[name]);
  const levelOf = (day: string, ...flags: string[]) => site.json('level', 'CAPW', '--at', day, ...flags).level;

  async function previewNewPrice(page: Page, instrument: string, day: string, price: string, reason: string) {
    await link(page, 'Corrections').click();
    await link(page, 'Propose a correction').click();
    await page.getByLabel('Share', { exact: true }).fill(instrument);
    await page.getByLabel('Day', { exact: true }).fill(day);
    await button(page, 'Find').click();
    await rowOf(page, 'Events', 'Closing price').getByRole('link').first().click();
    await link(page, 'Correct this fact').click();
    await page.getByLabel('Price', { exact: true }).fill(price);
    await page.getByRole('radio', { name: /^Restate/ }).check();
    await page.getByLabel('Reason for correcting').fill(reason);
    await button(page, 'Preview the correction').click();
    await rowOf(page, 'Facts corrected', price).waitFor();
  }

  test('compliance gets from the overview to the reason for a divisor change in three clicks', async () => {
    const step = site.json('divisor', 'CAPW').rows.findLast(({ cause }) => cause === 'special-dividend');
    const page = await open('compliance');

    await link(page, 'CAPW').click();
    await link(page, 'Divisor log').click();
    await link(page, step.sentence).click();

    expect(await term(page, 'Rule').innerText()).toBe(step.clause);
    expect((await term(page, 'Divisor').innerText()).replaceAll(',', '')).toBe(`${step.before} → ${step.after}`);
    const cause = await term(page, 'Caused by').innerText();
    for (const part of ['Dividend', 'Recorded by market-feed', step.causes[0].hash.slice(0, 12)])
      expect(cause).toContain(part);
  });

  test('an auditor compares a day as published and as restated, and the link outlives a later correction', async () => {
    const day = '2024-06-12';
    const [restated, published] = [levelOf(day), levelOf(day, '--published')].map(written);
    expect(restated).not.toBe(published);
    const page = await open('compliance');
    await link(page, 'CAPW').click();
    await page.getByLabel('Restated only').click();
    await page.waitForURL(/restated=true/);
    const compared = await cellsOf(rowOf(page, 'CAPW levels', day));
    expect(compared.slice(0, 3)).toEqual([day, restated, published]);
    expect(await page.locator('.u-legend').innerText()).toContain('As first published');
    expect(await page.getByText('Not the present').count()).toBe(0);
    const address = page.url();
    expect(address).toContain(`knownAt=${site.json('head').position}`);

    await link(rowOf(page, 'CAPW levels', day), published).click();
    expect(await term(page, 'Level as first published').innerText()).toContain(published);
    expect(await page.getByRole('status').innerText()).toContain('As first published');

    site.run('correct', 'price', 'X01', day, '90', '--restate', '--reason', 'A second wrong close');
    const latest = written(levelOf(day));
    expect(latest).not.toBe(restated);

    const reopened = await open('compliance', address);
    expect(await cellsOf(rowOf(reopened, 'CAPW levels', day))).toEqual(compared);
    expect(await reopened.getByRole('status').innerText()).toMatch(/Not the present\s+As known at position/i);
    await link(reopened, 'What has changed since').click();
    expect(await cellsOf(rowOf(reopened, 'Levels, old against new', 'CAPW', day))).toEqual(
      expect.arrayContaining([restated, latest]),
    );
    await reopened.goBack();
    await link(reopened, 'Back to the present').click();
    await rowOf(reopened, 'CAPW levels', day, latest, published).waitFor();
  });

  test('an operator proposes a correction and a second key approves it; HTML in its reason stays text', async () => {
    const day = '2024-06-25';
    const before = levelOf(day);
    const showsReasonAsText = async (page: Page) => {
      await page.getByText(HTML_REASON).first().waitFor();
      expect(await page.locator('main :is(img, b, script)').count()).toBe(0);
    };
    const operator = await open('operations-desk');
    await previewNewPrice(operator, 'X02', day, '300.5', HTML_REASON);
    const [, , old, previewed] = await cellsOf(rowOf(operator, 'Levels, old against new', 'CAPW', day));
    expect(old).toBe(written(before));
    expect(previewed).not.toBe(old);
    await button(operator, 'Propose').click();
    await operator.getByText('You proposed this, so another key must').waitFor();
    expect(await button(operator, 'Approve and apply').count()).toBe(0);
    expect(levelOf(day)).toBe(before);
    await showsReasonAsText(operator);

    const approver = await open('risk-desk');
    await link(approver, 'Corrections').click();
    await showsReasonAsText(approver);
    await rowOf(approver, 'Proposals', 'open').getByRole('link').click();
    await approve(approver);
    await term(approver, 'Notice').getByRole('link').click();
    await approver.getByRole('heading', { name: 'Restatement notice' }).waitFor();
    expect(await term(approver, 'Proposed').innerText()).toContain('operations-desk');
    expect(await term(approver, 'Approved').innerText()).toContain('risk-desk');
    expect(written(levelOf(day))).toBe(previewed);
    await showsReasonAsText(approver);

    await approver.emulateMedia({ media: 'print' });
    expect(await approver.getByRole('navigation').count()).toBe(0);
    expect(await rowOf(approver, 'Levels, old against new', 'CAPW', day).isVisible()).toBe(true);
    await approver.emulateMedia({ media: 'screen' });

    await link(rowOf(approver, 'Indices affected', 'CAPW'), 'CAPW').click();
    await link(approver, `${day}: ${HTML_REASON}`).click();
    await showsReasonAsText(approver);
  });

  test('a proposal whose effect has changed cannot be approved, and is rejected with a reason', async () => {
    const day = '2024-06-27';
    const operator = await open('operations-desk');
    await previewNewPrice(operator, 'X02', day, '310', 'A wrong close');
    await operator.getByLabel('Price', { exact: true }).fill('311');
    await button(operator, 'Propose').waitFor({ state: 'detached' });
    await button(operator, 'Preview the correction').click();
    await button(operator, 'Propose').click();
    await operator.waitForURL(/proposals\/.*knownAt/);
    site.run('correct', 'price', 'X01', day, '95', '--restate', '--reason', 'Another wrong close');
    const level = levelOf(day);

    const approver = await open('risk-desk', operator.url());
    await link(approver, 'Open it in the present').click();
    await approver.getByText('no longer the one that was proposed').waitFor();
    expect(await button(approver, 'Approve and apply').isDisabled()).toBe(true);
    await approver.getByLabel('Reason for rejecting').fill('Out of date');
    await button(approver, 'Reject').click();
    expect(await term(approver, 'Because').innerText()).toBe('Out of date');
    expect(levelOf(day)).toBe(level);
  });

  test('a table is previewed before it is stored, and a refusal says what is wrong', async () => {
    const page = await open('operations-desk', '#/import');
    const head = site.json('head').position;
    const upload = (text: string) => chooseFile(page, 'closes.csv', text);
    await page.getByLabel('It holds').selectOption('closes');
    await page.getByLabel(/^Instrument/).fill('X01');
    await upload('Date;Clôture\n15/07/2024;61,25\n16/07/2024;lots\n');
    expect(await page.getByRole('alert').innerText()).toContain('line 3');
    expect(site.takeErrors()).toEqual([expect.stringContaining('422')]);

    await upload('Date;Clôture\n15/07/2024;61,25\n16/07/2024;61,50\n');
    await rowOf(page, 'The first facts', '2024-07-15', '61.25').waitFor();
    expect(await term(page, 'Read as').innerText()).toContain('decimal comma');
    expect(site.json('head').position).toBe(head);

    await button(page, 'Import').click();
    await page.getByText('Imported 2 facts').waitFor();
    const { rows } = site.json('events', '--instrument', 'X01', '--from', '2024-07-15');
    expect(rows.filter(({ type }) => type === 'PriceClosed')).toMatchObject([
      { actor: 'operations-desk', source: 'closes.csv', line: 2, data: { price: '61.25' } },
      { line: 3, data: { date: '2024-07-16' } },
    ]);
  });

  test('the overview follows a close without being reloaded, and goes on following after a reload', async () => {
    const page = await open('compliance');
    await rowOf(page, 'Indices', 'CAPW', '2024-06-28').waitFor();
    await page.reload();
    await settled(page);
    site.run('close', '--through', '2024-07-01', '--allow-no-prices');
    await rowOf(page, 'Indices', 'CAPW', '2024-07-01', written(levelOf('2024-07-01'))).waitFor();
    expect(page.url()).toContain(`knownAt=${site.json('head').position}`);
  });

  test('a wrong key is refused, and signing out or revoking a key ends the session', async () => {
    const page = await signIn(await site.open('#/'), 'not-a-key');
    expect(await page.getByRole('alert').innerText()).toContain('does not accept that key');
    await signIn(page, keys.compliance);
    await button(page, 'Sign out').click();
    await page.getByLabel('API key').waitFor();
    expect(await page.evaluate('sessionStorage.length')).toBe(0);

    await settled(await signIn(page, keys.compliance));
    site.run('keys', 'revoke', 'compliance');
    await page.getByLabel('API key').waitFor();
    expect(site.takeErrors().filter((error) => !error.includes('401'))).toEqual([]);
  });
});
