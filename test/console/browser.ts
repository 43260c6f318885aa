import { type ChildProcess, execFileSync, spawn } from 'node:child_process';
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

/** Serves the built console on a ledger that `fill` writes. A test fails if a page logs an error that it did not expect. */
export function servedConsole(fill: (run: (...words: string[]) => string) => void) {
  let ledger: string;
  let server: ChildProcess;
  let browser: Browser;
  let url: string;
  const errors: string[] = [];
  const run = (...words: string[]) =>
    execFileSync(process.execPath, [MAIN, ...words, '--ledger', ledger], { encoding: 'utf8', stdio: 'pipe' });

  beforeAll(async () => {
    ledger = join(scratchFolder(), 'ledger.db');
    fill(run);
    server = spawn(process.execPath, [MAIN, 'serve', '--port', '0', '--ledger', ledger], {
      stdio: ['ignore', 'ignore', 'pipe'],
    });
    url = await listening(server);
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
