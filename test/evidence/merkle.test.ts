import { createHash } from 'node:crypto';
import { Frontier, isConsistent, leafHash, MerkleTree, rootFromPath } from '../../libs/operations/tree/merkle';

const sha = (...parts: Buffer[]) => createHash('sha256').update(Buffer.concat(parts)).digest();

/** The definition of RFC 9162 §2.1.1, as plainly as it can be put. */
function rootOf(texts: string[]): Buffer {
  if (texts.length === 1) return sha(Buffer.of(0), Buffer.from(texts[0]));
  const split = 2 ** Math.ceil(Math.log2(texts.length) - 1);
  return sha(Buffer.of(1), rootOf(texts.slice(0, split)), rootOf(texts.slice(split)));
}

const TEXTS = Array.from({ length: 34 }, (_, place) => `leaf é ${place}`);
const LEAVES = TEXTS.map(leafHash);
const TREES = LEAVES.map((_, last) => MerkleTree.of(LEAVES.slice(0, last + 1)));
const range = (start: number, end: number) => rootOf(TEXTS.slice(start, end)).toString('base64');
const OTHER = leafHash('other');
const spoiled = (path: string[]) => [
  [...path, OTHER],
  ...path.flatMap((_, place) => [path.with(place, OTHER), path.toSpliced(place, 1)]),
];

describe('the Merkle tree', () => {
  it('has the root that the definition gives, whether made at once, grown, or taken up again', () => {
    const nodes = new Map<string, string>();
    for (const [size, leaf] of LEAVES.entries()) {
      const frontier = new Frontier(size, (height, index) => nodes.get(`${height} ${index}`)!);
      frontier.add(leaf, (height, index, node) => nodes.set(`${height} ${index}`, node));
      expect([frontier.root, TREES[size].root]).toEqual([range(0, size + 1), range(0, size + 1)]);
    }
  });

  it('orders the paths of seven leaves from the leaf upwards', () => {
    expect(TREES[6].inclusionPath(3)).toEqual([range(2, 3), range(0, 2), range(4, 7)]);
    expect(TREES[6].inclusionPath(6)).toEqual([range(4, 6), range(0, 4)]);
    expect(TREES[6].consistencyPath(3)).toEqual([range(2, 3), range(3, 4), range(0, 2), range(4, 7)]);
    expect(TREES[6].consistencyPath(4)).toEqual([range(4, 7)]);
    expect(TREES[6].consistencyPath(6)).toEqual([range(4, 6), range(6, 7), range(0, 4)]);
  });

  it('includes each leaf at its own place only, by its own path only', () => {
    for (const tree of TREES)
      for (let index = 0; index < tree.size; index++) {
        const path = tree.inclusionPath(index);
        const holds = (at: number, by: string[]) => rootFromPath(LEAVES[index], at, tree.size, by) === tree.root;
        expect([...LEAVES.keys()].filter((at) => holds(at, path))).toEqual([index]);
        expect(spoiled(path).some((wrong) => holds(index, wrong))).toBe(false);
      }
  });

  it('shows each tree consistent with each later one, and with no other', () => {
    for (const later of TREES)
      for (const earlier of TREES.slice(0, later.size)) {
        const path = later.consistencyPath(earlier.size);
        const wrong = [
          isConsistent({ size: earlier.size, root: OTHER }, later, path),
          isConsistent(earlier, { size: later.size, root: OTHER }, path),
          ...spoiled(path).map((each) => isConsistent(earlier, later, each)),
        ];
        expect([isConsistent(earlier, later, path), wrong.includes(true)]).toEqual([true, false]);
      }
  });
});
