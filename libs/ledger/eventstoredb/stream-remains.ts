import type { RecordedEvent } from '@eventstore/db-client';
import { quoted, Refusal } from '#events';
import type { Finding, Remains } from '../remains';
import { type Address, parseAddress } from './address';
import { Connection } from './connection';
import { LostHistory } from './failures';
import { decode, isStagingStream, type Marker, type Part, RecordJoiner } from './layout';

const passedOver = (what: string): Finding => ({ kind: 'passed-over', what });

function decodedIfOurs(event: RecordedEvent, description: string): Marker | Part | undefined {
  try {
    return decode(event, description);
  } catch (error) {
    if (error instanceof Refusal) return undefined;
    throw error;
  }
}

/** What can still be read of a stream that had at least so many events, and of the staged streams that it published. */
async function* findingsIn(
  stream: string,
  events: number,
  connection: Connection,
  address: Address,
): AsyncGenerator<Finding> {
  const joiner = new RecordJoiner();
  let next = 0;
  try {
    for await (const event of connection.scan(stream)) {
      const revision = Number(event.revision);
      if (revision > next) yield passedOver(`${stream} was truncated, and lacks events ${next} to ${revision - 1}.`);
      next = revision + 1;
      const decoded = decodedIfOurs(event, address.description);
      if (decoded === undefined) {
        yield passedOver(
          `Event ${revision} of ${stream}, of type ${quoted(event.type)}, is not one that this release writes.`,
        );
      } else if (decoded.kind === 'part') {
        const record = joiner.add(decoded);
        if (record) yield { kind: 'record', record };
      } else if (stream === address.stream) {
        const { staged, head } = decoded;
        if (staged && isStagingStream(String(staged.stream), stream))
          yield* findingsIn(staged.stream, staged.events, connection, address);
        yield { kind: 'head', position: head.position, hash: String(head.hash) };
      }
    }
  } catch (error) {
    if (!(error instanceof LostHistory)) throw error;
  }
  if (next === 0) yield passedOver(`${stream} was deleted, or is not on this server.`);
  else if (next < events) yield passedOver(`${stream} ends after ${next} of its ${events} events.`);
}

export function remainsOfStream(text: string): Remains {
  const address = parseAddress(text);
  async function* findings(): AsyncGenerator<Finding> {
    const connection = new Connection(address);
    try {
      yield* findingsIn(address.stream, 1, connection, address);
    } catch (error) {
      // With the server gone, the cache may still have everything.
      if (!(error instanceof Refusal)) throw error;
      yield passedOver(`The store may hold more than could be read. ${error.message}`);
    } finally {
      await connection.close();
    }
  }
  return { description: address.description, findings: findings() };
}
