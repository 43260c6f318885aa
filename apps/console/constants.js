// What the console takes from the libraries when it is built. built.d.ts gives the types.
const events = require('#events');
const { Constituent, fieldRulesOf, SHAPES } = require('#events/validation');
const { CALCULATED_PRESETS, KINDS, PRESETS } = require('#methodology');
const { STANDARD_CONTROLS } = require('#operations');

const TIER = {
  count: { rule: events.wholeNumber(1, events.LIMITS.constituents), optional: true },
  weight: { rule: events.POSITIVE },
};

/** A rule is a test, so what it accepts tells which input suits it. The first that fits is taken. */
function inputOf(rule) {
  if (rule.choices) return { input: 'choice', choices: rule.choices };
  if (rule.item) return { input: 'list', item: inputOf(rule.item).input };
  if (rule === events.CONSTITUENTS) return { input: 'rows', columns: described(fieldRulesOf(Constituent.prototype)) };
  if (rule.accepts([{ weight: '1' }])) return { input: 'rows', columns: described(TIER) };
  if (rule === events.INSTRUMENT) return { input: 'instrument' };
  const samples = [
    ['parameters', { percent: '1' }],
    ['switch', true],
    ['text', 'any words'],
    ['date', '2024-03-22'],
    ['month', '2024-03'],
    ['instant', '2024-03-22T09:00:00Z'],
    ['number', '1'],
    ['number', '99'],
  ];
  return { input: samples.find(([, sample]) => rule.accepts(sample))?.[0] ?? 'code' };
}

function described(rules) {
  return Object.entries(rules).map(([name, { rule, optional = false }]) => ({
    name,
    optional,
    expected: rule.expected,
    ...inputOf(rule),
  }));
}

const facts = Object.fromEntries(
  Object.entries(SHAPES).map(([type, shape]) => [type, described(fieldRulesOf(shape.prototype))]),
);
const kinds = Object.fromEntries(
  KINDS.map(({ name, parameters, amendable = [] }) => [name, { fields: described(parameters), amendable }]),
);
const fields = [...Object.values(facts).flat(), ...Object.values(kinds).flatMap((kind) => kind.fields)];

module.exports = {
  EVENT_TYPES: events.EVENT_TYPES,
  OBSERVATION_TYPES: events.OBSERVATION_TYPES,
  FIELD_NAMES: [...new Set(fields.flatMap((field) => [field, ...(field.columns ?? [])]).map(({ name }) => name))],
  FACT_FIELDS: facts,
  KIND_FIELDS: kinds,
  STANDARD_CONTROLS,
  PRESET_LIST: Object.entries(PRESETS).map(([index, { name, kind }]) => ({
    index,
    name,
    kind,
    calculatedKind: CALCULATED_PRESETS[index]?.kind,
  })),
};
