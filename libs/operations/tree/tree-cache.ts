import { createHmac, hash } from 'node:crypto';
import Sqlite, { type Database, type Statement } from 'better-sqlite3';
import { canonicalJson } from '#events';
import { type Head, whenUnlocked, writeNow } from '#ledger';
import { Catalog } from '#projections';
import { type Digest, MerkleTree, type NodeAt, type TreeHead } from './merkle';
import type { SaltKey, Veil } from './salts';

const SCHEMA = `
  CREATE TABLE IF NOT EXISTS tips (tree INTEGER PRIMARY KEY, size INTEGER, tip TEXT, mac TEXT);
  CREATE TABLE IF NOT EXISTS leaves (
    tree INTEGER, position INTEGER, place INTEGER, veil BLOB, PRIMARY KEY (tree, position)
  ) WITHOUT ROWID;
  CREATE TABLE IF NOT EXISTS nodes (
    tree INTEGER, height INTEGER, place INTEGER, node BLOB, PRIMARY KEY (tree, height, place)
  ) WITHOUT ROWID;
`;

/** How far a tree has grown: always to the end of a commit. */
export interface Tip extends TreeHead {
  readonly head: Head;
  readonly veil: Veil;
}

export interface Leaf {
  /** Of the record's first event. */
  readonly position: number;
  readonly index: number;
  readonly veil: Veil;
}

export interface Growth {
  readonly leaves: Leaf[];
  readonly nodes: [height: number, index: number, node: Digest][];
  tip?: Tip;
}

/** The cache is damaged, or is that of another ledger. */
export class UnfitCache extends Error {}

/** Beside the catalog; empty where that is temporary. */
export function treeFileOf(cacheFile: string): string {
  return cacheFile && `${cacheFile}.tree`;
}

export function dropTreeCache(cacheFile: string): void {
  Catalog.discard(treeFileOf(cacheFile));
}

/**
 * The nodes of the ledger's tree under one salt key, so that it only ever grows. A wrong root must never be signed:
 * so the tip carries a MAC under that key, and whatever else is read is checked against the tip's root.
 */
export class TreeCache {
  private readonly database: Database;
  private readonly tree: number;
  private readonly readNode: Statement<[number, number, number], Buffer>;

  /** An empty name gives a private one, which disappears when it is closed. */
  constructor(
    file: string,
    private readonly key: SaltKey,
  ) {
    this.tree = hash('sha256', `cache${key}`, 'buffer').readUInt32BE();
    this.database = new Sqlite(file);
    try {
      // What a power cut spoils is found by those checks, and made again.
      this.database.pragma('synchronous = OFF');
      this.database.exec(SCHEMA);
      this.readNode = this.database
        .prepare<[number, number, number], Buffer>('SELECT node FROM nodes WHERE tree = ? AND height = ? AND place = ?')
        .pluck();
    } catch (error) {
      this.database.close();
      throw error;
    }
  }

  readonly nodeAt: NodeAt = (height, index) => {
    const node = this.readNode.get(this.tree, height, index);
    if (!Buffer.isBuffer(node) || node.length !== 32) throw new UnfitCache();
    return node.toString('base64');
  };

  tip(): Tip | undefined {
    const row = this.database
      .prepare<[number], { tip: string; mac: string }>('SELECT tip, mac FROM tips WHERE tree = ?')
      .get(this.tree);
    if (row === undefined) return undefined;
    if (row.mac !== this.macOf(String(row.tip))) throw new UnfitCache();
    const tip = JSON.parse(row.tip) as Tip;
    if (new MerkleTree(this.nodeAt, tip.size).root !== tip.root) throw new UnfitCache();
    return tip;
  }

  /** The leaf of the record that starts at a position. */
  leafAt(position: number): Leaf {
    const row = this.database
      .prepare<[number, number], { place: number; veil: Buffer }>(
        'SELECT place, veil FROM leaves WHERE tree = ? AND position = ?',
      )
      .get(this.tree, position);
    if (!row || !Buffer.isBuffer(row.veil) || !Number.isSafeInteger(row.place) || row.place < 0) throw new UnfitCache();
    return { position, index: row.place, veil: row.veil.toString('hex') };
  }

  /** Processes that grow one tree write the same rows, so they need not take turns. */
  add({ leaves, nodes, tip }: Growth): Promise<void> {
    const { database, tree } = this;
    const write = (): void => {
      const addLeaf = database.prepare('INSERT OR REPLACE INTO leaves VALUES (?, ?, ?, ?)');
      const addNode = database.prepare('INSERT OR REPLACE INTO nodes VALUES (?, ?, ?, ?)');
      for (const { position, index, veil } of leaves) addLeaf.run(tree, position, index, Buffer.from(veil, 'hex'));
      for (const [height, index, node] of nodes) addNode.run(tree, height, index, Buffer.from(node, 'base64'));
      if (tip === undefined) return;
      const text = canonicalJson(tip);
      database
        .prepare(
          `INSERT INTO tips VALUES (?, ?, ?, ?) ON CONFLICT (tree) DO UPDATE
           SET size = excluded.size, tip = excluded.tip, mac = excluded.mac WHERE excluded.size > size`,
        )
        .run(tree, tip.size, text, this.macOf(text));
    };
    return whenUnlocked(() => writeNow(database, write));
  }

  close(): void {
    this.database.close();
  }

  private macOf(text: string): string {
    return createHmac('sha256', this.key).update(text).digest('hex');
  }
}
