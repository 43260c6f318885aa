// Bundles the console into dist/apps/console. It runs after `nest build`, since constants.js reads the built libraries.
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { buildSync } = require('esbuild');
const constants = require('./constants');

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
  define: Object.fromEntries(Object.entries(constants).map(([name, value]) => [name, JSON.stringify(value)])),
  legalComments: 'none',
  banner: { js: [notice('preact', 'LICENSE'), uplot, notice('decimal.js', 'LICENCE.md')].join('\n'), css: uplot },
  logLevel: 'warning',
});
