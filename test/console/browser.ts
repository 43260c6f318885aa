import { type ChildProcess, execFileSync, fork, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { type Browser, type BrowserContextOptions, chromium, type Locator, type Page } from 'playwright-core';
import { scratchFolder } from '../support/folders';

const MAIN = join(__dirname, '../../dist/apps/cli/main.js');
const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];
const MISSING = 'No Chromium was found. Put it on PATH, or name it in INDEX_LEDGER_CHROMIUM.';

const executablePath =
  process.env.INDEX_LEDGER_CHROMIUM ||
  (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) => NAMES.map((name) => join(folder, name)))
    .find((path) => existsSync(path));

/** Without Chromium the tests are skipped, except in CI, where they fail. */
export function describeInBrowser(name: string, tests: () => void) {
  if (executablePath) return describe(name, tests);
  if (process.env.CI === 'true') return test(name, () => Promise.reject(new Error(MISSING)));
  process.stderr.write(`Skipping "${name}". ${MISSING}\n`);
  describe.skip(name, tests);
}

function listening(server: ChildProcess) {
  return new Promise<string>((resolve, reject) => {
    let said = '';
    server.stderr!.on('data', (chunk) => {
      const url = /Listening on (http\S+)\s/.exec((said += chunk))?.[1];
      if (url) resolve(url);
    });
    server.on('exit', () => reject(new Error(`The server stopped: ${said}`)));
  });
}

type Run = (...words: string[]) => string;

/** A browser for the server that `start` runs. A test fails if a page logs an error that it did not expect. */
function served(start: (ledger: string, run: Run) => { server: ChildProcess; url: Promise<string> }) {
  let ledger: string;
  let server: ChildProcess;
  let browser: Browser;
  let url: string;
  const errors: string[] = [];
  const run: Run = (...words) =>
    execFileSync(process.execPath, [MAIN, ...words, '--ledger', ledger], { encoding: 'utf8', stdio: 'pipe' });

  beforeAll(async () => {
    ledger = join(scratchFolder(), 'ledger.db');
    const started = start(ledger, run);
    server = started.server;
    url = await started.url;
    browser = await chromium.launch({ executablePath, args: ['--disable-quic'] });
  });
  afterEach(async () => {
    const logged = errors.splice(0);
    await Promise.all(browser.contexts().map((context) => context.close()));
    expect(logged).toEqual([]);
  });
  afterAll(async () => {
    await browser?.close();
    if (server?.kill()) await once(server, 'exit');
  });

  return {
    run,
    json: (...words: string[]) => JSON.parse(run(...words, '--format', 'json')),
    /** Takes the errors logged so far, for a test that provokes some. */
    takeErrors: () => errors.splice(0),
    /** Opens an address, or its part from the #, in a browser that has seen nothing before. */
    async open(address: string, options: BrowserContextOptions = {}) {
      const context = await browser.newContext({ viewport: { width: 1024, height: 800 }, ...options });
      context.setDefaultTimeout(20_000);
      const page = await context.newPage();
      page.on('pageerror', (error) => errors.push(String(error.stack)));
      page.on('console', (message) => {
        // Chromium itself logs the 401 by which the console learns that it needs a key.
        const asksForKey = message.location().url === `${url}/v1/me` && message.text().includes('401');
        if (message.type() === 'error' && !asksForKey) errors.push(`${message.text()} ${message.location().url}`);
      });
      page.on('request', (request) => {
        if (new URL(request.url()).origin !== url) errors.push(`A request left the server: ${request.url()}`);
      });
      await page.goto(new URL(address, url).href);
      return page;
    },
  };
}

/** Serves the built console on a ledger that `fill` writes. */
export function servedConsole(fill: (run: Run, ledger: string) => void, flagsOf?: (ledger: string) => string[]) {
  return served((ledger, run) => {
    fill(run, ledger);
    const server = spawn(
      process.execPath,
      [MAIN, 'serve', '--port', '0', '--ledger', ledger, ...(flagsOf?.(ledger) ?? [])],
      {
        stdio: ['ignore', 'ignore', 'pipe'],
      },
    );
    return { server, url: listening(server) };
  });
}

/** Serves an empty ledger live, with a key for each name, on a clock that only `runTo` moves. */
export function servedOnFakeClock(start: string, roles: Record<string, string[]>) {
  let server: ChildProcess;
  let ready: { url: string; keys: Record<string, string> };
  const answer = () =>
    new Promise<any>((resolve, reject) => {
      const stopped = () => reject(new Error('The server stopped.'));
      server.once('exit', stopped).once('message', (message) => (server.off('exit', stopped), resolve(message)));
    });
  const site = served((ledger) => {
    server = fork(join(__dirname, 'fake-clock-server.js'), [ledger, start, JSON.stringify(roles)], {
      execArgv: ['--require', join(__dirname, 'shared-time.js')],
      env: { ...process.env, INDEX_LEDGER_LOG: 'error' },
    });
    return { server, url: answer().then((message) => (ready = message).url) };
  });
  return {
    ...site,
    signedIn: async (name: string, address = '#/') => signIn(await site.open(address), ready.keys[name]),
    runTo: (instant: string) => (server.send(instant), answer()),
    /** Posts facts as a program with that key would. */
    async feed(name: string, facts: object[]) {
      const headers = { authorization: `Bearer ${ready.keys[name]}`, 'content-type': 'application/json' };
      const response = await fetch(`${ready.url}/v1/facts`, { method: 'POST', headers, body: JSON.stringify(facts) });
      const text = await response.text();
      if (!response.ok) throw new Error(text);
    },
  };
}

export async function signIn(page: Page, key: string) {
  await page.getByLabel('API key').fill(key);
  await page.getByRole('button', { name: 'Sign in' }).click();
  return page;
}

export async function settled(page: Page) {
  await page.locator('footer').waitFor();
  await page.locator('[aria-busy]').first().waitFor({ state: 'detached' });
}

export const link = (within: Page | Locator, name: string | RegExp) => within.getByRole('link', { name, exact: true });
export const button = (within: Page | Locator, name: string) => within.getByRole('button', { name, exact: true });

export function rowOf(page: Page, table: string, ...cells: string[]) {
  const rows = page.getByRole('table', { name: table, exact: true }).getByRole('row');
  return cells.reduce((row, name) => row.filter({ has: page.getByRole('cell', { name, exact: true }) }), rows);
}

export async function cellsOf(row: Locator) {
  await row.waitFor();
  return (await row.getByRole('cell').allInnerTexts()).map((text) => text.trim());
}

/** The value that stands beside, or beneath, a name. */
export const term = (within: Page | Locator, name: string) => within.locator(`dt:text-is("${name}") + dd`);

/** A level as the console writes it, worked out another way. */
export const written = (level: string) => Number(level).toLocaleString('en-US', { minimumFractionDigits: 2 });

/** Fills a form's inputs by their labels. */
export async function fillIn(within: Page | Locator, values: Record<string, string>) {
  for (const [label, value] of Object.entries(values)) {
    const input = within.getByLabel(label, { exact: true });
    if ((await input.evaluate(({ tagName }) => tagName)) === 'SELECT') await input.selectOption({ label: value });
    else await input.fill(value);
  }
}

export const section = (page: Page, name: string) => link(page.getByRole('navigation', { name: 'Sections' }), name);

export async function chooseFile(page: Page, name: string, text: string) {
  await page.locator('input[type=file]').setInputFiles({ name, mimeType: 'text/csv', buffer: Buffer.from(text) });
  await button(page, 'Preview').click();
}

export async function approve(page: Page) {
  await button(page, 'Approve and apply').click();
  await button(page.getByRole('dialog'), 'Yes, approve').click();
  await term(page, 'Approved').waitFor();
}
