// Part of the build: turns the types in schemas.ts into the JSON Schemas of the OpenAPI document.
const { writeFileSync } = require('node:fs');
const { createGenerator } = require('ts-json-schema-generator');

const { definitions } = createGenerator({
  path: 'apps/server/schemas.ts',
  tsconfig: 'tsconfig.json',
  skipTypeCheck: true,
  additionalProperties: true,
  encodeRefs: false,
}).createSchema('Schemas');

const { Schemas, ...named } = definitions;
const own = Object.entries(Schemas.properties).filter(([name, { $ref }]) => $ref !== `#/definitions/${name}`);
// A component's name may have letters, digits, dots, dashes and underscores only.
const plain = (name) => name.replace(/[^\w.-]+/g, '_').replace(/_$/, '');
const schemas = Object.fromEntries([...Object.entries(named), ...own].map(([name, schema]) => [plain(name), schema]));
const relinked = (key, value) =>
  key === '$ref' ? `#/components/schemas/${plain(value.replace('#/definitions/', ''))}` : value;
writeFileSync('dist/apps/server/schemas.json', JSON.stringify(schemas, relinked));
