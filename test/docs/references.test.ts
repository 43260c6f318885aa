import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { EVENT_TYPES } from '#events';
import { KINDS } from '#methodology';
import { ROOT } from '../support/processes';

const read = (page: string) => readFileSync(join(ROOT, page), 'utf8');
const PAGES = [
  'README.md',
  'CONTRIBUTING.md',
  ...(readdirSync(join(ROOT, 'docs'), { recursive: true }) as string[])
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

const anchorsOf = (page: string) =>
  [...read(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

describe('the manual', () => {
  it.each(PAGES)('has no broken link in %s', (page) => {
    const broken = [...read(page).matchAll(/\]\((?!http)([^)#]*)(?:#([^)]*))?\)/g)].filter(([, path, anchor]) => {
      const target = path ? join(dirname(page), path) : page;
      return !existsSync(join(ROOT, target)) || (anchor && !anchorsOf(target).includes(anchor));
    });
    expect(broken.map(([link]) => link)).toEqual([]);
  });

  it('names code and tests that exist for each clause', () => {
    const files = [...read('docs/methodology.md').matchAll(/`([\w/.-]+\.ts)`/g)].map(([, file]) => file);
    expect(files.length).toBeGreaterThan(40);
    expect(
      files.filter(
        (file) => !['', 'libs/methodology', 'test/methodology'].some((folder) => existsSync(join(ROOT, folder, file))),
      ),
    ).toEqual([]);
  });

  it('describes every type of event and kind of index', () => {
    const text = read('docs/facts.md') + read('docs/events.md');
    expect([...EVENT_TYPES, ...KINDS.map(({ name }) => name)].filter((name) => !text.includes(`\`${name}\``))).toEqual(
      [],
    );
  });
});
