// Runs in a thread of its own. It admits again the live commits of every stretch that it gets to first.
import 'reflect-metadata';
import { parentPort, workerData } from 'node:worker_threads';
import { openStore } from '#ledger';
import { Catalog, Fold } from '#projections';
import { loadValidator } from '../../intake/sources';
import { commitsOf } from '../commit';
import { Readmission } from '../readmission';
import { type Assignment, claim, type Finding, STRETCH } from './stretches';

function excuseNothing(_: unknown, failure: Error): never {
  throw failure;
}

async function work({ catalogFile, ledgerFile, through, claims }: Assignment): Promise<Finding> {
  const store = ledgerFile === undefined ? undefined : await openStore(ledgerFile, 'read');
  const catalog = Catalog.temporary(store?.local, catalogFile);
  try {
    const fold = new Fold(catalog);
    const readmission = new Readmission(await loadValidator(), { list: [], take: excuseNothing });
    const endOf = (stretches: number): number => catalog.headAt(Math.min(stretches * STRETCH, through)).position;
    for (let stretch = 0; stretch < claims.length; stretch++) {
      if (!claim(claims, stretch)) continue;
      catalog.reading(() => {
        fold.advanceTo(endOf(stretch));
        for (const commit of commitsOf(fold, endOf(stretch), endOf(stretch + 1)))
          readmission[commit.isLive ? 'admit' : 'pass'](commit);
      });
    }
    return readmission.untimedMarks;
  } finally {
    catalog.close();
    await store?.close();
  }
}

void work(workerData as Assignment)
  .catch((): Finding => null)
  .then((finding) => parentPort?.postMessage(finding));
