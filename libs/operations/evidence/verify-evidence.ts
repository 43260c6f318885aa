import {
  canonicalJson,
  type ClosingLevel,
  type Fact,
  isObject,
  type MarkLevel,
  NEWEST_RULES,
  quoted,
  Refusal,
  type RulesVersion,
  type Treatment,
} from '#events';
import type { Explanation } from '#methodology';
import { timeOf } from '#projections';
import { type SignedCheckpoint, signerOfCheckpoint } from '../checkpoint/checkpoint';
import { isShallow } from '../checkpoint/documents';
import { type Signer, signerOf } from '../checkpoint/signatures';
import { loadValidator } from '../intake/sources';
import { rootFromPath } from '../tree/merkle';
import { itemLeaf, recordLeaf } from '../tree/record-tree';
import { type Evidence, EVIDENCE_FORMAT, EVIDENCE_VERSION, type Item, malformedField } from './format';
import { factIn, Inputs } from './inputs';
import { limitsOf } from './limits-of-proof';
import { recalculate, type Recalculated } from './replay';

export interface EvidenceOptions {
  /** The PEM key that it must be signed with. Without it, the key inside the evidence is taken on trust. */
  readonly publicKey?: string;
  /** A checkpoint of the same position, whose root it must have. */
  readonly checkpoint?: SignedCheckpoint;
}

export interface ProvedDetermination {
  readonly position: number;
  readonly type: string;
  readonly recordedAt: string;
  /** Null for a mark at which the index was suspended. */
  readonly level: string | null;
  /** A mark's status, and any flags. */
  readonly remarks: readonly string[];
  /** For a restated day. */
  readonly correction?: string;
}

export interface ProvedCorrection {
  readonly position: number;
  readonly id: string;
  readonly recordedAt: string;
  readonly treatment: Treatment;
  readonly reason: string;
}

export interface ProvedInput {
  readonly position: number;
  readonly fact: Fact;
  /** The correction that put it in place, or if `isReplaced` the one that took it away. */
  readonly correction?: string;
  readonly isReplaced?: true;
}

/** What a piece of evidence proved. One that fails throws a `Refusal` instead. */
export interface EvidenceCheck extends Signer, Pick<Evidence, 'index' | 'time' | 'level' | 'basis' | 'position'> {
  readonly root: string;
  /** True if that root was found in a checkpoint too. */
  readonly matchesCheckpoint: boolean;
  readonly rules: RulesVersion;
  /** For a restated level: what was first published, or null if nothing was. */
  readonly publishedLevel?: string | null;
  /** Oldest first. There is none for a mark that was not published live. */
  readonly determinations: readonly ProvedDetermination[];
  readonly corrections: readonly ProvedCorrection[];
  readonly inputs: readonly ProvedInput[];
  /** How many prices it names without their values. */
  readonly withheld: number;
  /** As worked out from the inputs. Its root is the unrounded level. */
  readonly explanation: Explanation;
  /** What it cannot prove, in sentences. */
  readonly notProved: readonly string[];
}

function failure(what: string, ...details: string[]): Refusal {
  const remedy = 'Do not rely on this file. Ask its signer for a new one.';
  return new Refusal('verification-failed', [`The evidence fails: ${what}`, ...details, remedy].join('\n  '));
}

function evidenceIn(document: unknown): Evidence {
  if (!isObject(document) || document['format'] !== EVIDENCE_FORMAT || !isShallow(document))
    throw new Refusal('invalid-input', 'That is not an evidence file. Give a file that `index-ledger prove` wrote.');
  if (document['version'] !== EVIDENCE_VERSION)
    throw new Refusal(
      'invalid-input',
      `The evidence has version ${quoted(document['version'])}. Check it with the release that wrote it.`,
    );
  const field = malformedField(document);
  if (field) throw failure(`its field ${field} is missing or malformed.`);
  return document as unknown as Evidence;
}

function provedItems({ records, tree }: Evidence): Item[] {
  return records.flatMap(({ items, size, index, path }) =>
    items.map((shown) => {
      const root = rootFromPath(itemLeaf(shown.salt, canonicalJson(shown.item)), shown.index, size, shown.path);
      if (root && rootFromPath(recordLeaf({ root, size }), index, tree.size, path) === tree.root) return shown.item;
      throw failure(`the ${quoted(shown.item.type)} at position ${shown.item.position} is not under the signed root.`);
    }),
  );
}

async function inputsIn(items: readonly Item[]): Promise<ProvedInput[]> {
  const validator = await loadValidator();
  return items.flatMap((item) => {
    const { position, correction } = item as Item & { correction?: string };
    const was = factIn(item, 'was');
    const fact = was ?? factIn(item);
    if (fact === undefined) return [];
    const [problem] = validator.problems(fact);
    if (problem)
      throw failure(`the input at position ${position} is not a fact that this release knows.`, problem.message);
    return { position, fact, ...(correction && { correction }), ...(was && { isReplaced: true as const }) };
  });
}

function determinationsIn(items: readonly Item[], { index, time }: Evidence): ProvedDetermination[] {
  const determinations = items.flatMap((item) => {
    const {
      position,
      type,
      recordedAt,
      correction,
      figure,
      day,
      at = day,
    } = item as Item & { recordedAt: string; correction?: string };
    if (figure === undefined) return [];
    const { index: of, level = null, status, flags = [] } = figure as ClosingLevel & Partial<MarkLevel>;
    if (of !== index || at !== time)
      throw failure(`the determination at position ${position} is of another index or time.`);
    return {
      position,
      type,
      recordedAt,
      level,
      remarks: [status ?? [], flags].flat(),
      ...(correction && { correction }),
    };
  });
  return determinations.sort((a, b) => a.position - b.position);
}

/** Holds the level to what the ledger recorded, and gives the first figure if that was another. */
function firstFigureOf(
  { level, basis, calculation }: Evidence,
  determinations: readonly ProvedDetermination[],
  corrections: readonly ProvedCorrection[],
): Pick<EvidenceCheck, 'publishedLevel'> {
  const [first, last] = [determinations[0], determinations.at(-1)];
  if (!first || !last) {
    if (calculation.mark) return {};
    throw failure('it shows no determination of that close.');
  }
  const isRestatedMark =
    calculation.mark &&
    basis === 'official' &&
    corrections.some(({ treatment, position }) => treatment === 'restate' && position > last.position);
  if (last.level !== level && !isRestatedMark)
    throw failure(`it states ${quoted(level)}, but the ledger recorded ${last.level}.`);
  if (basis === 'published' && last.type === 'DayRestated') throw failure('it gives a restated level as the first.');
  const publishedLevel = first.type === 'DayRestated' ? null : first.level;
  return publishedLevel === level ? {} : { publishedLevel };
}

function recalculated(evidence: Evidence, items: readonly Item[]): Recalculated {
  const { index, time, level, calculation } = evidence;
  const { scene, mark } = calculation;
  if (scene.index !== index || timeOf({ day: scene.day, stamp: mark?.stamp }) !== time)
    throw failure('its calculation is of another index or time.');
  if (scene.markets.some(({ rules }) => rules > NEWEST_RULES))
    throw new Refusal(
      'invalid-input',
      'The level was made by newer rules than this release has. Check it with a newer one.',
    );
  const result = recalculate(calculation, new Inputs(items));
  if (result.level !== level) throw failure(`it states ${quoted(level)}, but its inputs give ${result.level}.`);
  return result;
}

function holdToCheckpoint({ position, tree, publicKey }: Evidence, checkpoint: SignedCheckpoint, key?: string): void {
  signerOfCheckpoint(checkpoint, key);
  if (checkpoint.publicKey !== publicKey) throw failure('the checkpoint is signed with another key.');
  if (checkpoint.position !== position || checkpoint.tree === undefined)
    throw new Refusal(
      'invalid-input',
      `The evidence is of position ${position}, and the checkpoint has no root for that position. Ask for evidence made with \`--known-at\` the position of a checkpoint that has a root.`,
    );
  if (checkpoint.tree.root !== tree.root || checkpoint.tree.size !== tree.size)
    throw failure(`the same key signed another root for position ${position}, so there are two histories.`);
}

async function contentOf(evidence: Evidence): Promise<Omit<EvidenceCheck, keyof Signer | 'matchesCheckpoint'>> {
  const { index, time, level, basis, position, tree, calculation } = evidence;
  const items = provedItems(evidence);
  const [inputs, determinations] = [await inputsIn(items), determinationsIn(items, evidence)];
  const corrections = (items.filter(({ type }) => type === 'CorrectionMade') as (Item & ProvedCorrection)[]).map(
    ({ position, id, recordedAt, treatment, reason }) => ({ position, id, recordedAt, treatment, reason }),
  );
  const first = firstFigureOf(evidence, determinations, corrections);
  const { explanation } = recalculated(evidence, items);
  const own = calculation.scene.markets.find(
    (market) => market.index === index && market.day === calculation.scene.day,
  );
  return {
    ...{ index, time, level, basis, position, root: tree.root, rules: own?.rules ?? NEWEST_RULES, ...first },
    ...{ determinations, corrections, inputs, withheld: calculation.withheld.length, explanation },
    notProved: limitsOf(evidence, determinations.at(-1)?.level),
  };
}

/** Checks what `prove` wrote, given as parsed JSON. It needs no ledger. */
export async function verifyEvidence(document: unknown, options: EvidenceOptions = {}): Promise<EvidenceCheck> {
  const { publicKey, checkpoint } = options;
  const evidence = evidenceIn(document);
  const signer = signerOf(evidence, publicKey, 'evidence', (expected, found) =>
    failure('its signature does not hold.', `expected: ${expected}`, `found:    ${found}`),
  );
  if (checkpoint !== undefined) holdToCheckpoint(evidence, checkpoint, publicKey);
  try {
    return { ...(await contentOf(evidence)), ...signer, matchesCheckpoint: checkpoint !== undefined };
  } catch (error) {
    if (error instanceof Refusal && error.code !== 'incalculable') throw error;
    // The signer may have signed anything, so whatever the calculation trips over is the file's fault.
    throw failure('its level cannot be worked out from what it shows.', (error as Error).message.trim());
  }
}
