import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { closes, defined, FRI, listed, MON, rate, SMALL, TUE } from '../support/facts';
import { dispose, ledgerWith } from '../support/ledgers';
import { CLI, Desk, jsonLines, ROOT, start } from '../support/processes';

async function deskWith(facts: unknown[], through?: string) {
  const desk = new Desk();
  await dispose(await ledgerWith(facts, through, desk.ledger));
  return desk;
}

describe('the command line', () => {
  const commands = readdirSync(join(ROOT, 'apps/cli/commands')).map((file) => file.split('.')[0]);

  it.each(commands)('has help with an example for %s, and a line in the manual', async (command) => {
    expect(await new Desk().ok(`${command} --help`)).toMatch(new RegExp(`Examples?:\n  index-ledger ${command}\\b`));
    expect(readFileSync(join(ROOT, 'docs/commands.md'), 'utf8')).toMatch(new RegExp(`^\\| \`${command}\\b`, 'm'));
  });

  it.each([
    ['levle P', 2, 'Did you mean level?'],
    [`level P --at ${FRI} --publishd`, 2, 'Did you mean --published?'],
    [`level p --at ${FRI}`, 1, 'Did you mean P?'],
    ['level P', 2, "required option '--at"],
    ['level P --at tomorrow', 2, 'neither a date nor a time'],
    ['level P --at 2025-03-08', 1, `The one before it is ${FRI}`],
    ['head --format xml', 2, 'table, csv or json'],
    ['head --known-at 999', 1, 'has not reached position 999'],
    ['correct cancel x --reason r', 2, 'either --restate or --forward'],
    ['import nothing.jsonl', 1, 'There is no file nothing.jsonl'],
    ['import . --as close', 2, 'Did you mean closes?'],
    ['export ledger.db', 1, 'is not an export, so it is left alone'],
    ['demo --ledger ledger.db', 1, 'the demo writes only to a new ledger'],
  ])('answers `%s` with exit code %i and a way on', async (words, status, message) => {
    expect(await (await deskWith(SMALL, FRI)).run(words)).toEqual({
      status,
      stdout: '',
      stderr: expect.stringContaining(message),
    });
  });

  it('creates no file to read, or for a dry run, which prints the facts', async () => {
    const desk = new Desk();
    desk.write('a.csv', 'Date;Clôture\n25/03/2025;1 234,5\n');
    expect(await desk.refused('status')).toMatch('There is no ledger at ./ledger.db');
    const { stdout, stderr } = await desk.run('import a.csv --as closes --instrument A --dry-run');
    expect([JSON.parse(stdout), stderr]).toEqual([
      closes('2025-03-25', { A: '1234.5' })[0],
      expect.stringContaining('1 fact would be added'),
    ]);
    expect(readdirSync(desk.folder)).toEqual(['a.csv']);
  });

  it('takes the ledger from the flag, else the environment, and facts from standard input', async () => {
    const desk = new Desk();
    const options = { env: { INDEX_LEDGER: 'env.db' }, input: gzipSync(jsonLines(SMALL)) };
    await desk.ok('import -', options);
    await desk.ok('import - --ledger flag.db --actor desk', options);
    expect((await desk.json('events --ledger flag.db --limit 1')).rows).toMatchObject([
      { actor: 'desk', source: 'standard input' },
    ]);
    expect([existsSync(join(desk.folder, 'env.db')), existsSync(desk.ledger)]).toEqual([true, false]);
  });

  it('corrects a negative rate without a file', async () => {
    const desk = await deskWith(
      [...SMALL, defined('FU', 'funding', { underlying: 'P' }), rate('EONIA', FRI, '0')],
      MON,
    );
    await desk.ok(`correct rate EONIA ${FRI} -0.36 --restate --reason test`);
    expect(await desk.ok(`history FU --from ${MON} --format csv`)).toMatch(
      /\n2025-03-10,FU,-0.0100,closed,restated,0.0000,\d+,\d+\n$/,
    );
  });

  it("keeps users' text as text in a spreadsheet and on a terminal", async () => {
    const names = ['=HYPERLINK("x")', '\u001b[2J, or +1'];
    const desk = await deskWith(
      [...names.map((name, place) => ({ ...listed('AB'[place]), name })), ...SMALL.slice(2)],
      FRI,
    );
    expect(await desk.ok(`weights P --at ${FRI} --format csv`)).toContain(`,"'=HYPERLINK(""x"")",`);
    expect(await desk.ok(`weights P --at ${FRI}`)).toContain('\ufffd[2J');
  });

  it('draws a progress bar on a terminal only', async () => {
    const desk = await deskWith(SMALL);
    const command = 'close --through 2026-03-06 --allow-no-prices --dry-run';
    desk.write('terminal.js', 'process.stderr.isTTY = true;');
    const onTerminal = await start(desk.folder, [
      process.execPath,
      '--require',
      './terminal.js',
      CLI,
      ...command.split(' '),
    ]).ended;
    expect([onTerminal.stderr.includes('░'), (await desk.run(command)).stderr.includes('░')]).toEqual([true, false]);
  });

  it('runs the demo in a ledger of its own', async () => {
    const desk = await deskWith([...SMALL, ...closes(TUE, { A: 1 })]);
    const before = await desk.json('head');
    desk.write('demo.db', 'mine');
    const output = await desk.ok('demo', { env: { INDEX_LEDGER: 'ledger.db' } });
    expect(output).toMatch(
      /INVENTED[^]*CAPW [^]*AEEXT [^]*Special dividend of[^]*\(restate\)[^]*\(forward\)[^]*INDEX_LEDGER=demo-2.db/,
    );
    expect([await desk.json('head'), readFileSync(join(desk.folder, 'demo.db'), 'utf8')]).toEqual([before, 'mine']);
    const suggested = [...output.matchAll(/^ {2}index-ledger (.*?) +#/gm)]
      .map(([, command]) => command)
      .filter((command) => command !== 'serve');
    expect(suggested.length).toBeGreaterThan(4);
    for (const command of suggested) await desk.ok(`${command} --ledger demo-2.db`);
  });
});
