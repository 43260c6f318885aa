import { closes, WED } from '../support/facts';
import { eventually, FACTS, serving } from './client';

it('a live server closes a day that is over in another thread, and holds the next one, which has no prices', async () => {
  const server = await serving({}, '--live', [...FACTS, ...closes(WED, { A: 13, B: 18 })]);
  const get = async (path: string) => (await server.call(`GET /v1/${path}`)).body;
  const { standing } = await eventually(
    () => get('alerts'),
    ({ standing }) => standing.some(({ kind }: any) => kind === 'close-held'),
  );
  expect(JSON.stringify(standing)).toMatch('2025-03-13 cannot be closed');
  expect(await get('status')).toMatchObject({ lastClosed: WED });
  expect((await get('events?type=DayClosed')).rows.at(-1)).toMatchObject({ time: WED, actor: 'publisher' });
  await server.stop();
  await server.desk.ok('verify');
});
