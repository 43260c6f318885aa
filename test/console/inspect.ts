import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import axe from 'axe-core';
import type { Page } from 'playwright-core';
import { EVENT_TYPES } from '#events';
import { settled } from './browser';

const COMMAND_LINE = /(?<![\w-])--[a-z]+|`|index-ledger [a-z]+/g;
const FIELD_NAME = /\b[a-z]{2,}[A-Z][a-z]+\w*|\[?\{"/g;
const TYPE_NAME = new RegExp(`\\b(${EVENT_TYPES.join('|')})\\b`, 'g');

/** What a page says in the words of the command line, or of the stored JSON. */
export function rawWordsIn(text: string) {
  return [COMMAND_LINE, FIELD_NAME, TYPE_NAME].flatMap((pattern) => text.match(pattern) ?? []);
}

/** Ids, hashes and the like are set as code, and are left out. */
const SAID = `(() => {
  const page = document.querySelector('#console').cloneNode(true);
  page.querySelectorAll('code, .brand').forEach((each) => each.remove());
  const texts = document.createTreeWalker(page, NodeFilter.SHOW_TEXT);
  const said = [];
  while (texts.nextNode()) said.push(texts.currentNode.data);
  return said.join(' ');
})()`;

const OVERFLOW =
  'Math.max(...[...document.querySelectorAll("html, .scrolls")].map((e) => e.scrollWidth - e.clientWidth))';

async function seriousFaults(page: Page) {
  if (!(await page.evaluate('"axe" in window'))) await page.evaluate(axe.source);
  const violations: axe.Result[] = await page.evaluate(
    'axe.run({ resultTypes: ["violations"], preload: false }).then(({ violations }) => violations)',
  );
  return violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .map(({ id, nodes: [node] }) => `${id}: ${node.html} ${node.failureSummary}`);
}

export async function readsWell(page: Page, name: string) {
  await settled(page);
  const found = { name, rawWords: rawWordsIn(await page.evaluate(SAID)), overflow: await page.evaluate(OVERFLOW) };
  expect(found).toEqual({ name, rawWords: [], overflow: 0 });
}

/** Holds a page, in both themes, to what every page owes its user. $INDEX_LEDGER_SCREENSHOTS names a folder for pictures. */
export async function inspect(page: Page, name: string) {
  await settled(page);
  const faults: string[] = [];
  const folder = process.env.INDEX_LEDGER_SCREENSHOTS;
  if (folder) mkdirSync(folder, { recursive: true });
  for (const colorScheme of ['dark', 'light'] as const) {
    await page.emulateMedia({ colorScheme });
    await page.locator(`html[data-theme=${colorScheme}]`).waitFor();
    if (folder)
      await page.screenshot({ path: join(folder, `${name.replace(/\W+/g, '-')}-${colorScheme}.png`), fullPage: true });
    faults.push(...(await seriousFaults(page)).map((fault) => `${colorScheme} ${fault}`));
  }
  expect({ name, faults }).toEqual({ name, faults: [] });
  await readsWell(page, name);
}

const NEWEST_OF_EACH = `Promise.all(${JSON.stringify(EVENT_TYPES)}.map(async (type) => {
  const key = sessionStorage.getItem('index-ledger.key');
  const headers = key ? { authorization: 'Bearer ' + key } : {};
  return (await (await fetch('v1/events?limit=1&newestFirst=true&type=' + type, { headers })).json()).rows;
}))`;

/** Opens the newest event of each type that the ledger holds, and says how many there were. */
export async function everyTypeReadsWell(page: Page) {
  await settled(page);
  const events = (await page.evaluate<{ type: string; position: number }[][]>(NEWEST_OF_EACH)).flat();
  for (const { type, position } of events) {
    await page.goto(new URL(`#/event?position=${position}`, page.url()).href);
    await page.getByRole('heading', { name: new RegExp(`#${position}$`) }).waitFor();
    await readsWell(page, type);
  }
  return events.length;
}
