// Opens a ledger, appends facts, closes four days, and asks about them. Run it with: node library.js NEW-FILE
const { join } = require('node:path');
const { fileInput, openLedger } = require('index-ledger');

async function main(file) {
  const ledger = await openLedger(file, { actor: 'example' });
  try {
    await ledger.import({ files: [fileInput(join(__dirname, 'facts.jsonl'))] });
    await ledger.close({ through: '2024-01-05' });
    await ledger.import({
      facts: [{ type: 'PriceTraded', instrument: 'ALPHA', at: '2024-01-08T10:00:00+01:00', price: '9.81' }],
    });

    for (const at of ['2024-01-05', '2024-01-08T10:00']) {
      const { time, level, status } = await ledger.level({ index: 'DUO', at });
      console.log(time, level, status);
    }
    for (const { sentence } of (await ledger.divisor({ index: 'DUO' })).rows) console.log(sentence);
  } finally {
    await ledger.dispose();
  }
}

main(process.argv[2] ?? 'example.db');
