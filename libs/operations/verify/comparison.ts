import { canonicalJson, type Draft, FIRST_RULES, isObject, wellFormed, wellFormedJson, withoutProse } from '#events';
import { VerificationFailure, type VerifiedRule } from '#ledger';
import type { Commit } from './commit';

/** The first place at which two JSON values differ. */
export function firstDifference(
  expected: unknown,
  found: unknown,
  path = '',
): [path: string, expected: string, found: string] | undefined {
  const isNested = (value: unknown): value is Record<string, unknown> => typeof value === 'object' && value !== null;
  if (!isNested(expected) || !isNested(found))
    return expected === found
      ? undefined
      : [path, JSON.stringify(expected) ?? 'nothing', JSON.stringify(found) ?? 'nothing'];
  for (const key of new Set([...Object.keys(expected), ...Object.keys(found)])) {
    const item = expected[key];
    const name = isObject(item) ? (item['index'] ?? item['instrument'] ?? key) : key;
    const difference = firstDifference(
      item,
      found[key],
      Array.isArray(expected) ? `${path}[${String(name)}]` : path ? `${path}.${key}` : key,
    );
    if (difference) return difference;
  }
  return undefined;
}

const titleOf = ({ type, stream, time }: Draft): string => `${type}${time && ` of ${time}`} on ${stream}`;

/** Rules 1 let half a character through. A sentence must be there, but may be worded otherwise. */
function comparable({ data }: Draft, isFirstRules: boolean): string {
  const text = isFirstRules ? wellFormedJson(data) : data;
  if (!text.includes('"sentence":"')) return text;
  const event = JSON.parse(text) as object;
  return canonicalJson(event) === text ? canonicalJson({ ...withoutProse(event), sentence: 'a sentence' }) : text;
}

/** Holds one stored record to the draft that the use case gives. */
export function expectDraft(commit: Commit, position: number, expected: Draft | undefined, rule: VerifiedRule): void {
  const found = commit.record(position);
  const subject = `this ${found.type}${found.time && ` of ${found.time}`}`;
  const fail = (what: string, wanted: string, stored: string): never => {
    throw new VerificationFailure(position, `${subject} ${what}.`, wanted.slice(0, 300), stored.slice(0, 300), rule);
  };
  const strays = 'does not follow from the events before it';
  if (expected === undefined) return fail(strays, 'nothing more', titleOf(found));
  if (titleOf(expected) !== titleOf(found) || expected.count !== found.count)
    fail(strays, titleOf(expected), titleOf(found));
  if (expected.source !== wellFormed(found.source)) fail('has another source', expected.source, found.source);
  if (expected.data === found.data) return;
  const [wanted, stored] = [comparable(expected, false), comparable(found, commit.rules === FIRST_RULES)];
  if (wanted === stored) return;
  const [path, ...values] = firstDifference(JSON.parse(wanted), JSON.parse(stored)) ?? ['its spelling', wanted, stored];
  fail(`${strays}, in ${path}`, ...values);
}

/** Holds all of a commit's records to the drafts that the use case gives. Figures have a rule of their own. */
export function expectDrafts(commit: Commit, drafts: Iterable<Draft>, rule: VerifiedRule): void {
  const expected = drafts[Symbol.iterator]();
  const ruleFor = (draft: Draft | undefined): VerifiedRule => (draft?.source === 'engine' ? 'determination' : rule);
  for (const { position, role } of commit.entries) {
    const draft = expected.next().value as Draft | undefined;
    const isFigure = role === 'decided' || role === 'day' || role === 'mark';
    expectDraft(commit, position, draft, isFigure ? ruleFor(draft ?? commit.record(position)) : rule);
  }
  const missing = expected.next().value as Draft | undefined;
  if (missing === undefined) return;
  const what = `${missing.source === 'engine' ? 'a determination' : 'an event'} is missing from the commit that ends here.`;
  throw new VerificationFailure(commit.end, what, titleOf(missing), 'nothing', ruleFor(missing));
}
