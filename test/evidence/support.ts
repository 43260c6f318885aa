import { evidenceText, generateCheckpointKeys, type IndexLedger, verifyEvidence } from '#operations';

export const KEYS = generateCheckpointKeys();

/** Evidence as its reader gets it, and what checking it shows. */
export async function proved(ledger: IndexLedger, index: string, at: string, more: object = {}) {
  const text = evidenceText(await ledger.prove({ index, at, privateKey: KEYS.privateKey, ...more }));
  const evidence = JSON.parse(text);
  return { text, evidence, check: await verifyEvidence(evidence, { publicKey: KEYS.publicKey }) };
}

/** The prices among the inputs, as `A 11`. */
export const pricesIn = ({ inputs }: { inputs: readonly { fact: any }[] }) =>
  inputs.flatMap(({ fact }) => (fact.price ? `${fact.instrument} ${fact.price}` : [])).sort();
