const typescript = require('typescript-eslint');

const LIBRARIES = ['events', 'methodology', 'ledger', 'projections', 'importers', 'operations', 'server'];

/** Lets a folder import only the named libraries, and those only by their public entry point. */
function layer(folder, allowed, alsoForbidden = []) {
  const others = LIBRARIES.filter((name) => !allowed.includes(name));
  const patterns = [
    { regex: `^#(${others.join('|')})`, message: 'Imports point one way: see docs/architecture.md.' },
    { regex: `^(\\.\\./)+(libs|apps|${LIBRARIES.join('|')})(/|$)`, message: 'Import another library by its # name.' },
    ...alsoForbidden,
  ];
  return { files: [`${folder}/**/*.{ts,tsx}`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

const impure = 'The calculation reads no clock, zone, locale or random source, and no decimal passes through a float.';

module.exports = typescript.config(
  { ignores: ['dist', 'coverage'] },
  ...typescript.configs.strict,
  {
    rules: {
      eqeqeq: 'error',
      '@typescript-eslint/no-extraneous-class': ['error', { allowWithDecorator: true }],
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }],
    },
  },
  {
    files: ['{apps,libs,bench}/**/*.{ts,tsx}'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  {
    files: ['test/**'],
    rules: { '@typescript-eslint/no-explicit-any': 'off', '@typescript-eslint/no-non-null-assertion': 'off' },
  },
  { files: ['**/*.js'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  layer('libs/events', ['events']),
  layer('libs/methodology', ['events'], [{ regex: '^(node:|@nestjs|rxjs|better-sqlite3)', message: impure }]),
  layer('libs/ledger', ['events']),
  layer('libs/importers', ['events', 'methodology']),
  layer('libs/projections', ['events', 'methodology', 'ledger']),
  layer('libs/operations', ['events', 'methodology', 'ledger', 'projections', 'importers']),
  layer('apps', ['events', 'operations', 'server']),
  {
    files: ['{apps,libs}/**/*.ts'],
    ignores: ['libs/projections/catalog/**'],
    rules: {
      'no-restricted-syntax': [
        'error',
        {
          selector:
            'MemberExpression[property.name="connection"]:matches([object.name="catalog"], [object.property.name="catalog"])',
          message: 'The catalog is read through its named queries. Add one in libs/projections/catalog.',
        },
      ],
    },
  },
  {
    files: ['libs/methodology/**/*.ts'],
    rules: {
      'no-restricted-globals': [
        'error',
        ...['Date', 'Intl', 'process', 'parseFloat'].map((name) => ({ name, message: impure })),
      ],
      'no-restricted-properties': [
        'error',
        { object: 'Math', property: 'random', message: impure },
        ...['localeCompare', 'toLocaleString', 'toNumber'].map((property) => ({ property, message: impure })),
      ],
    },
  },
);
