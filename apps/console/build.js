// Bundles the console into dist/apps/console. It runs after `nest build`, whose list of event types it takes.
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { buildSync } = require('esbuild');
const { EVENT_TYPES } = require('#events');
const { KINDS } = require('#methodology');
const { fieldsOf } = require('../../dist/libs/events/validation/decorators');
const { Constituent, SHAPES } = require('../../dist/libs/events/validation/shapes');

const root = join(__dirname, '..', '..');
const notice = (name, file) => `/*! ${name}\n\n${readFileSync(join(root, 'node_modules', name, file), 'utf8')}*/`;
const uplot = notice('uplot', 'LICENSE');

buildSync({
  absWorkingDir: __dirname,
  entryPoints: { index: 'index.html', console: 'main.tsx' },
  outdir: join(root, 'dist', 'apps', 'console'),
  loader: { '.html': 'copy' },
  bundle: true,
  minify: true,
  target: 'es2022',
  define: {
    EVENT_TYPES: JSON.stringify(EVENT_TYPES),
    FIELD_NAMES: JSON.stringify([
      ...[Constituent, ...Object.values(SHAPES)].flatMap((shape) => fieldsOf(shape.prototype)),
      ...[...KINDS.values()].flatMap(({ parameters }) => Object.keys(parameters)),
    ]),
  },
  legalComments: 'none',
  banner: { js: [notice('preact', 'LICENSE'), uplot, notice('decimal.js', 'LICENCE.md')].join('\n'), css: uplot },
  logLevel: 'warning',
});
