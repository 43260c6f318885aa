import { hash } from 'node:crypto';
import { present } from '#events';

/** A SHA-256 hash, in base64. */
export type Digest = string;

/** The root of the `index`th whole subtree of 2^`height` leaves. */
export type NodeAt = (height: number, index: number) => Digest;

/** Names one tree of a growing list. */
export interface TreeHead {
  readonly size: number;
  readonly root: Digest;
}

const pair = Buffer.alloc(65, 1);

/** RFC 9162 §2.1.1. */
export function leafHash(text: string): Digest {
  return hash('sha256', `\0${text}`, 'base64');
}

function nodeHash(left: Digest, right: Digest): Digest {
  pair.write(left, 1, 32, 'base64');
  pair.write(right, 33, 32, 'base64');
  return hash('sha256', pair, 'base64');
}

export function isDigest(value: unknown): value is Digest {
  return typeof value === 'string' && /^[A-Za-z0-9+/]{42}[AEIMQUYcgkosw048]=$/.test(value);
}

/** The height of the left subtree of a tree with two leaves or more. */
function leftHeight(size: number): number {
  let height = 0;
  while (2 ** (height + 1) < size) height += 1;
  return height;
}

/** A tree of one leaf or more, over nodes that are kept elsewhere. */
export class MerkleTree implements TreeHead {
  readonly root: Digest;

  constructor(
    private readonly nodeAt: NodeAt,
    readonly size: number,
  ) {
    this.root = this.rootOf(0, size);
  }

  static of(leaves: readonly Digest[]): MerkleTree {
    const levels = [leaves];
    for (let below = leaves; below.length > 1;) {
      const above: Digest[] = [];
      for (let right = 1; right < below.length; right += 2)
        above.push(nodeHash(present(below[right - 1]), present(below[right])));
      levels.push((below = above));
    }
    return new MerkleTree((height, index) => present(levels[height]?.[index]), leaves.length);
  }

  /** RFC 9162 §2.1.3.1. */
  inclusionPath(index: number): Digest[] {
    const path: Digest[] = [];
    for (let [start, end] = [0, this.size]; end - start > 1;) {
      const middle = start + 2 ** leftHeight(end - start);
      path.unshift(index < middle ? this.rootOf(middle, end) : this.rootOf(start, middle));
      [start, end] = index < middle ? [start, middle] : [middle, end];
    }
    return path;
  }

  /** RFC 9162 §2.1.4.1. */
  consistencyPath(earlierSize: number): Digest[] {
    const path: Digest[] = [];
    let [start, end] = [0, this.size];
    while (end > earlierSize) {
      const middle = start + 2 ** leftHeight(end - start);
      path.unshift(earlierSize <= middle ? this.rootOf(middle, end) : this.rootOf(start, middle));
      [start, end] = earlierSize <= middle ? [start, middle] : [middle, end];
    }
    return start === 0 ? path : [this.rootOf(start, end), ...path];
  }

  private rootOf(start: number, end: number): Digest {
    const size = end - start;
    if (size === 1) return this.nodeAt(0, start);
    const height = leftHeight(size);
    return size === 2 ** (height + 1)
      ? this.nodeAt(height + 1, start / size)
      : nodeHash(this.rootOf(start, start + 2 ** height), this.rootOf(start + 2 ** height, end));
  }
}

/** The right edge of a tree, which is all that it needs in order to grow. */
export class Frontier {
  /** By height. */
  private readonly edge: Digest[] = [];

  constructor(
    public size = 0,
    nodeAt?: NodeAt,
  ) {
    for (let [height, count] = [0, size]; count > 0; height++, count = Math.floor(count / 2))
      if (count % 2 === 1) this.edge[height] = present(nodeAt)(height, count - 1);
  }

  get root(): Digest {
    return new MerkleTree((height) => present(this.edge[height]), this.size).root;
  }

  /** `onNode` is told of the leaf, and of each subtree that it makes whole. */
  add(leaf: Digest, onNode?: (height: number, index: number, node: Digest) => void): void {
    let [height, index, node] = [0, this.size++, leaf];
    onNode?.(height, index, node);
    while (index % 2 === 1) {
      node = nodeHash(present(this.edge[height]), node);
      [height, index] = [height + 1, (index - 1) / 2];
      onNode?.(height, index, node);
    }
    this.edge[height] = node;
  }
}

/** The root that an inclusion path leads to, if it has the right length for that place (RFC 9162 §2.1.3.2). */
export function rootFromPath(leaf: Digest, index: number, size: number, path: readonly Digest[]): Digest | undefined {
  if (index >= size) return undefined;
  const isLeft: boolean[] = [];
  for (let [start, end] = [0, size]; end - start > 1;) {
    const middle = start + 2 ** leftHeight(end - start);
    isLeft.unshift(index < middle);
    [start, end] = index < middle ? [start, middle] : [middle, end];
  }
  if (isLeft.length !== path.length) return undefined;
  return path.reduce((node, other, step) => (isLeft[step] ? nodeHash(node, other) : nodeHash(other, node)), leaf);
}

/** Whether the path shows that the later tree starts with the leaves of the earlier one (RFC 9162 §2.1.4.2). */
export function isConsistent(earlier: TreeHead, later: TreeHead, path: readonly Digest[]): boolean {
  if (earlier.size < 1 || earlier.size > later.size) return false;
  const isLeft: boolean[] = [];
  let [start, end] = [0, later.size];
  while (end > earlier.size) {
    const middle = start + 2 ** leftHeight(end - start);
    isLeft.unshift(earlier.size <= middle);
    [start, end] = earlier.size <= middle ? [start, middle] : [middle, end];
  }
  const [shared, ...others] = start === 0 ? [earlier.root, ...path] : path;
  if (shared === undefined || others.length !== isLeft.length) return false;
  let [before, after] = [shared, shared];
  others.forEach((other, step) => {
    if (isLeft[step]) after = nodeHash(after, other);
    else [before, after] = [nodeHash(other, before), nodeHash(other, after)];
  });
  return before === earlier.root && after === later.root;
}
