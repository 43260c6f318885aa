// `import FILE`, on the clock of the service beside it.
import { fileInput, openLedger, ShiftedClock } from '#operations';

async function importFile([address = '', clockShift, file = '', cacheFolder]: readonly string[]): Promise<void> {
  const ledger = await openLedger(address, { clock: new ShiftedClock(Number(clockShift)), cacheFolder });
  await ledger.import({ files: [fileInput(file)] }).finally(() => ledger.dispose());
}

void importFile(process.argv.slice(2));
