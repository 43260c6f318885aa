import { join } from 'node:path';
import { ROOT, start } from '../support/processes';

// A process keeps the zone that it started in, so the reader's tests are run again: once east of UTC, once west.
test.each(['Pacific/Auckland', 'America/Los_Angeles'])('the importer reads the same in %s', async (TZ) => {
  const jest = [process.execPath, join(ROOT, 'node_modules/jest/bin/jest.js'), '-i', 'test/importers'];
  const { status, stderr } = await start(ROOT, [...jest, '--testPathIgnorePatterns', 'host-zones', 'command'], {
    env: { TZ },
  }).ended;
  expect({ status, stderr }).toEqual({ status: 0, stderr: expect.stringMatching(/PASS.*workbooks/) });
});
