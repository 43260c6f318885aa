// Part of the build: joins the command line and its packages into one file, and compiles it. See bundled.ts.
const { execFileSync } = require('node:child_process');
const { chmodSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { dirname, join, relative } = require('node:path');
const { build } = require('esbuild');
const { BUNDLE, COMPILED } = require('../../dist/apps/cli/bundled');

const folder = dirname(BUNDLE);

/** The packages that a command loads at its start. The others stay where they are, and load when they are needed. */
const JOINED =
  /^(@nestjs\/(common|core)|@golevelup\/|nest-commander|commander|rxjs|tslib|uid|iterare|fast-safe-stringify|reflect-metadata|luxon|decimal\.js|lru-cache|fastest-levenshtein|class-validator|lodash)(\/|$|(?<=\/))/;
/**
 * nest-commander loads the first three for prompts and plug-ins, which no command has. class-validator loads the
 * others for its ready-made rules, and every rule here is our own.
 */
const UNUSED = /^(inquirer|cosmiconfig|@fig\/complete-commander|libphonenumber-js|validator)(\/|$)/;

const joining = {
  name: 'joining',
  setup(builder) {
    builder.onResolve({ filter: UNUSED }, ({ path }) => ({ path, namespace: 'unused' }));
    builder.onLoad({ filter: /./, namespace: 'unused' }, () => ({ contents: '' }));
    builder.onResolve({ filter: /^#server$/ }, () => ({ path: '../server', external: true }));
    builder.onResolve({ filter: /^[^.#/]/ }, ({ path, kind }) =>
      kind === 'entry-point' || JOINED.test(path) ? undefined : { path, external: true },
    );
    // Threads and child processes start from their own files.
    builder.onLoad({ filter: /\.js$/ }, ({ path }) => {
      if (path.includes('node_modules', folder.length - 'dist/apps/cli'.length)) return undefined;
      const own = `require('node:path').join(bundleFolder, ${JSON.stringify(relative(folder, dirname(path)))})`;
      return { contents: readFileSync(path, 'utf8').replaceAll('__dirname', own) };
    });
  },
};

/** esbuild leaves other characters in regular expressions. One of them would make Node.js decode the whole file. */
const inAscii = (code) =>
  code.replace(/[\u0080-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);

function noticesOf({ inputs }) {
  const packages = new Set(
    Object.keys(inputs).flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []),
  );
  return [...packages].sort().map((path) => {
    const { name, version, license } = JSON.parse(readFileSync(join(path, 'package.json'), 'utf8'));
    const texts = readdirSync(path)
      .filter((file) => /^licen[cs]e/i.test(file))
      .map((file) => readFileSync(join(path, file), 'utf8'));
    return [`${name} ${version} (${license})`, ...texts].join('\n\n');
  });
}

/** V8 keeps only the functions that have run, so the cache is taken from a process that has answered a question. */
function compile() {
  const scratch = mkdtempSync(join(tmpdir(), 'index-ledger-build-'));
  const env = {
    ...process.env,
    INDEX_LEDGER: join(scratch, 'ledger.db'),
    INDEX_LEDGER_CACHE: scratch,
    INDEX_LEDGER_ACTOR: 'build',
  };
  const run = (...words) => execFileSync(process.execPath, words, { env, stdio: 'pipe' });
  const keeping = `const { COMPILED, runBundle } = require(${JSON.stringify(join(folder, 'bundled'))});
    process.argv.splice(1, 0, 'index-ledger');
    const script = runBundle();
    process.on('exit', () => require('node:fs').writeFileSync(COMPILED, script.createCachedData()));`;
  try {
    run('-e', keeping, 'import', join(__dirname, '../../examples/facts.jsonl'));
    run('-e', keeping, 'close', '--through', '2024-01-05');
    run('-e', keeping, 'level', 'DUOGR', '--at', '2024-01-08T10:00:00');
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

async function main() {
  rmSync(COMPILED, { force: true });
  const { metafile } = await build({
    entryPoints: [join(folder, 'program.js')],
    outfile: BUNDLE,
    bundle: true,
    platform: 'node',
    target: 'node20',
    tsconfigRaw: {},
    minifyWhitespace: true,
    lineLimit: 160,
    legalComments: 'none',
    banner: { js: '(function (require, exports, bundleFolder) {' },
    footer: { js: '})' },
    metafile: true,
    plugins: [joining],
    logLevel: 'error',
  });
  writeFileSync(BUNDLE, inAscii(readFileSync(BUNDLE, 'utf8')));
  writeFileSync(join(folder, 'bundle.licences.txt'), noticesOf(metafile).join('\n\n-----\n\n'));
  chmodSync(join(folder, 'main.js'), 0o755);
  compile();
}

void main();
