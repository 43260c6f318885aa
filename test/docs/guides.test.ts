import { chmodSync, cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { basename, join } from 'node:path';
import { CLI, Desk, ROOT, start } from '../support/processes';

const DATA = join(ROOT, '../shared/data');
const squeezed = (text: string) => text.replace(/ +/g, ' ');

/** Runs a page's `console` blocks in one shell. Each line shown under a command must be in what it prints. */
async function follow(page: string, desk = new Desk()) {
  const blocks = [...readFileSync(join(ROOT, page), 'utf8').matchAll(/```console\n([^]*?)```/g)].map(
    ([, block]) => block,
  );
  const steps = blocks
    .join('')
    .split(/^\$ /m)
    .slice(1)
    .map((step) => step.trimEnd().split('\n'));
  cpSync(join(ROOT, 'examples'), join(desk.folder, 'examples'), { recursive: true });
  chmodSync(
    join(desk.folder, desk.write('index-ledger', `#!/bin/sh\nexec "${process.execPath}" "${CLI}" "$@"\n`)),
    0o755,
  );
  const script = steps.map(([command]) => `${command}\necho @@@`).join('\n');
  const { status, stdout, stderr } = await start(desk.folder, ['bash', '-ec', script], {
    env: { PATH: `${desk.folder}:${process.env.PATH}` },
  }).ended;
  expect({ status, stderr, steps: steps.length > 2 }).toMatchObject({ status: 0, steps: true });
  const printed = squeezed(stdout).split('@@@\n');
  steps.forEach(([, ...shown], place) =>
    shown.forEach((line) => expect(printed[place]).toContain(squeezed(line).trim())),
  );
  return steps.map(([command]) => command);
}

describe('the guides work as written', () => {
  it.each(['operator', 'compliance', 'auditor'])('for %s', (user) => follow(`docs/guides/${user}.md`));

  it('for backup and recovery', () => follow('docs/backup.md'));

  (existsSync(DATA) ? it : it.skip)('for all ten indices, from real downloads in ten commands', async () => {
    const desk = new Desk();
    const inFolder = (folder: string, ending: string) =>
      readdirSync(join(DATA, folder)).flatMap((name) => (name.endsWith(ending) ? `${folder}/${name}` : []));
    const isKept = (file: string) => !/ESSILOR|UNIBAIL/.test(file);
    const downloads = {
      shares: inFolder('boursorama-2001-2021', '.txt').filter(isKept),
      dividends: inFolder('boursorama-2001-2021/dividendes', '.xlsx').filter(isKept),
      levels: [...inFolder('cac40-ft', '.csv'), 'aex-yahoo/AEX.csv'],
      rates: ['rates-bundesbank/euro_benchmark.csv', 'euribor-jabbors/rate-1w.csv', 'euribor-jabbors/rate-1m.csv'],
      futures: ['futures-fce/CAC.csv', 'futures-fti/AEX.csv'],
      '.': ['ecb-fx/eurofxref-hist.zip'],
    };
    for (const [folder, files] of Object.entries(downloads)) {
      mkdirSync(join(desk.folder, folder), { recursive: true });
      for (const file of files) symlinkSync(join(DATA, file), join(desk.folder, folder, basename(file)));
    }
    desk.write('members.txt', downloads.shares.map((file) => basename(file, '.txt')).join('\n'));
    const commands = await follow('docs/guides/downloads.md', desk);
    expect(
      commands.filter((command) => /^index-ledger (define|import|close) /.test(command)).length,
    ).toBeLessThanOrEqual(10);
  });

  it("for the library's example", async () => {
    const { stdout } = await start(new Desk().folder, [process.execPath, join(ROOT, 'examples/library.js')]).ended;
    // (100 × 9.81 + 100 × 8.37) ÷ 1.8
    expect(stdout).toMatch(
      /^2024-01-05 1000.00 closed\n2024-01-08T10:00:00\+01:00 1010.00 pre-opening\n.*\nSpecial dividend of EUR 3.80 on BETA/,
    );
  });
});
