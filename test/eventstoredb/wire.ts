import { Empty, StreamIdentifier, UUID } from '@eventstore/db-client/generated/shared_pb';
import { type AppendReq, AppendResp, ReadResp } from '@eventstore/db-client/generated/streams_pb';
import { Metadata, status } from '@grpc/grpc-js';
import { LRUCache } from 'lru-cache';
import type { Expectation, ProposedEvent, StoredEvent } from './event-log';

// The messages of the streams service, to and from the test server's own values.

const TICKS_PER_MILLISECOND = 10_000n;

const identifier = (stream: string) => new StreamIdentifier().setStreamName(new TextEncoder().encode(stream));

export const nameOf = (stream: StreamIdentifier | undefined) => Buffer.from(stream!.getStreamName_asU8()).toString();

export function expectationOf(options: AppendReq.Options): Expectation {
  if (options.hasRevision()) return Number(options.getRevision());
  if (options.hasNoStream()) return -1;
  return options.hasStreamExists() ? 'exists' : 'any';
}

export const proposedEvent = (message: AppendReq.ProposedMessage): ProposedEvent => ({
  id: message.getId()!.getString(),
  type: message.getMetadataMap().get('type')!,
  contentType: message.getMetadataMap().get('content-type')!,
  data: message.getData_asU8(),
  metadata: message.getCustomMetadata_asU8(),
});

export function appended({ revision, offset }: StoredEvent) {
  const position = new AppendResp.Position().setCommitPosition(`${offset}`).setPreparePosition(`${offset}`);
  return new AppendResp().setSuccess(new AppendResp.Success().setCurrentRevision(`${revision}`).setPosition(position));
}

export function wrongVersion(expected: Expectation, current: number) {
  const wrong = new AppendResp.WrongExpectedVersion();
  if (current < 0) wrong.setCurrentNoStream(new Empty());
  else wrong.setCurrentRevision(`${current}`);
  if (expected === 'any') wrong.setExpectedAny(new Empty());
  else if (expected === 'exists') wrong.setExpectedStreamExists(new Empty());
  else if (expected < 0) wrong.setExpectedNoStream(new Empty());
  else wrong.setExpectedRevision(`${expected}`);
  return new AppendResp().setWrongExpectedVersion(wrong);
}

const RECENT = new LRUCache<StoredEvent, Buffer>({ maxSize: 4 << 20, sizeCalculation: ({ length }) => length });

/** A new event goes to every subscriber. Encoding it each time would take the processor from the services measured. */
export function eventBytes(stream: string, event: StoredEvent) {
  const bytes = RECENT.get(event) ?? Buffer.from(eventMessage(stream, event).serializeBinary());
  RECENT.set(event, bytes);
  return bytes;
}

function eventMessage(stream: string, event: StoredEvent) {
  const recorded = new ReadResp.ReadEvent.RecordedEvent()
    .setId(new UUID().setString(event.id))
    .setStreamIdentifier(identifier(stream))
    .setStreamRevision(`${event.revision}`)
    .setCommitPosition(`${event.offset}`)
    .setPreparePosition(`${event.offset}`)
    .setCustomMetadata(event.metadata)
    .setData(event.data);
  recorded
    .getMetadataMap()
    .set('type', event.type)
    .set('content-type', event.contentType)
    .set('created', `${BigInt(event.created) * TICKS_PER_MILLISECOND}`);
  return new ReadResp().setEvent(new ReadResp.ReadEvent().setEvent(recorded).setCommitPosition(`${event.offset}`));
}

export const notFound = (stream: string) =>
  new ReadResp().setStreamNotFound(new ReadResp.StreamNotFound().setStreamIdentifier(identifier(stream)));

export const confirmation = (id: string) =>
  new ReadResp().setConfirmation(new ReadResp.SubscriptionConfirmation().setSubscriptionId(id));

export const caughtUp = () => new ReadResp().setCaughtUp(new ReadResp.CaughtUp());

function failure(code: status, details: string, trailers: Record<string, string> = {}) {
  const metadata = new Metadata();
  Object.entries(trailers).forEach(([key, value]) => metadata.set(key, value));
  return { code, details, metadata };
}

export type Failure = ReturnType<typeof failure>;

export const failures = {
  unavailable: () => failure(status.UNAVAILABLE, 'Not ready'),
  timeout: () => failure(status.ABORTED, 'Operation timed out'),
  unauthenticated: () => failure(status.UNAUTHENTICATED, 'Unauthenticated'),
  denied: () => failure(status.PERMISSION_DENIED, 'Access denied', { exception: 'access-denied' }),
  badId: () => failure(status.INVALID_ARGUMENT, 'An event id is not a UUID'),
  deleted: (stream: string) =>
    failure(status.FAILED_PRECONDITION, 'Deleted', { exception: 'stream-deleted', 'stream-name': stream }),
  tooLarge: (limit: number) =>
    failure(status.INVALID_ARGUMENT, 'Too large', {
      exception: 'maximum-append-size-exceeded',
      'maximum-append-size': `${limit}`,
    }),
  notLeader: (host: string, port: number) =>
    failure(status.NOT_FOUND, 'Not the leader', {
      exception: 'not-leader',
      'leader-endpoint-host': host,
      'leader-endpoint-port': `${port}`,
    }),
};
