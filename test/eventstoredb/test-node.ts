import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { GossipService } from '@eventstore/db-client/generated/gossip_grpc_pb';
import { ClusterInfo, EndPoint, MemberInfo } from '@eventstore/db-client/generated/gossip_pb';
import { ServerFeaturesService } from '@eventstore/db-client/generated/serverfeatures_grpc_pb';
import { SupportedMethod, SupportedMethods } from '@eventstore/db-client/generated/serverfeatures_pb';
import { UUID } from '@eventstore/db-client/generated/shared_pb';
import { StreamsService } from '@eventstore/db-client/generated/streams_grpc_pb';
import {
  type AppendReq,
  type AppendResp,
  type DeleteReq,
  DeleteResp,
  ReadReq,
  type ReadResp,
} from '@eventstore/db-client/generated/streams_pb';
import {
  type Metadata,
  type sendUnaryData,
  Server,
  ServerCredentials,
  type ServerReadableStream,
  type ServerUnaryCall,
  type ServerWritableStream,
} from '@grpc/grpc-js';
import { type ProposedEvent, sizeOf } from './event-log';
import type { Fault } from './faults';
import type { Call, TestServer } from './test-server';
import * as wire from './wire';

export const HOST = '127.0.0.1';

const EVENT_ID = /^(?![0-]+$)[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/;
const STORING_FAULTS: readonly Fault[] = ['lose-reply', 'stall-reply', 'time-out'];

const STREAMS = {
  ...StreamsService,
  read: {
    ...StreamsService.read,
    responseSerialize: (message: ReadResp | Buffer) =>
      Buffer.isBuffer(message) ? message : StreamsService.read.responseSerialize(message),
  },
};

/** One member of a test cluster. It owns its sockets, so that it can cut them as a crash would. */
export class TestNode {
  port = 0;
  private readonly id = randomUUID();
  private readonly sockets = new Set<Socket>();
  private readonly grpc = new Server({ 'grpc.max_receive_message_length': -1 });
  private readonly listener;

  constructor(private readonly cluster: TestServer) {
    this.grpc.addService(STREAMS as any, {
      append: this.append.bind(this),
      read: (call: ServerWritableStream<ReadReq, ReadResp | Buffer>) =>
        cluster.delayed(
          () => call.cancelled || (call.request.getOptions()!.hasAll() ? this.readAll(call) : this.read(call)),
        ),
      delete: (call: ServerUnaryCall<DeleteReq, DeleteResp>, reply: sendUnaryData<DeleteResp>) =>
        cluster.delayed(() => this.delete(call, reply)),
    });
    this.grpc.addService(GossipService as any, { read: (_: unknown, reply: any) => reply(null, this.members()) });
    // Like a real server it offers the batch call. It does not serve it, so a client that takes that path fails.
    const batchAppend = new SupportedMethod()
      .setServiceName('event_store.client.streams.streams')
      .setMethodName('batchappend');
    this.grpc.addService(ServerFeaturesService as any, {
      getSupportedMethods: (_: unknown, reply: any) =>
        reply(null, new SupportedMethods().setEventStoreServerVersion('24.10.14').setMethodsList([batchAppend])),
    });
    const { tls } = cluster.options;
    const injector = this.grpc.createConnectionInjector(
      tls
        ? ServerCredentials.createSsl(null, [{ private_key: tls.key, cert_chain: tls.certificate }])
        : ServerCredentials.createInsecure(),
    );
    this.listener = createServer({ noDelay: true }, (socket) => {
      this.sockets.add(socket.on('close', () => this.sockets.delete(socket)).on('error', () => undefined));
      injector.injectConnection(socket);
    });
  }

  get isAlive() {
    return this.listener.listening;
  }

  /** Listens, on the same port as before if it has run before. */
  async start() {
    await once(this.listener.listen(this.port, HOST), 'listening');
    this.port = (this.listener.address() as AddressInfo).port;
  }

  async stop() {
    const closed = new Promise((resolve) => this.listener.close(resolve));
    this.dropConnections();
    await closed;
  }

  dropConnections() {
    this.sockets.forEach((socket) => socket.destroy());
  }

  async dispose() {
    await this.stop();
    this.grpc.forceShutdown();
  }

  private members() {
    const members = this.cluster.nodes.map((node) =>
      new MemberInfo()
        .setInstanceId(new UUID().setString(node.id))
        .setState(node === this.cluster.leader ? MemberInfo.VNodeState.LEADER : MemberInfo.VNodeState.FOLLOWER)
        .setIsAlive(node.isAlive)
        .setHttpEndPoint(new EndPoint().setAddress(this.cluster.advertised).setPort(node.port)),
    );
    return new ClusterInfo().setMembersList(members);
  }

  private objection(headers: Metadata, stream: string, { takesAdmin = false } = {}) {
    const { leader, log, options, advertised } = this.cluster;
    const is = (login?: string) =>
      login && headers.get('authorization')[0] === `Basic ${Buffer.from(login).toString('base64')}`;
    if (options.login && !is(options.admin)) {
      if (!is(options.login)) return wire.failures.unauthenticated();
      if (takesAdmin) return wire.failures.denied();
    }
    if (leader !== this && headers.get('requires-leader')[0] === 'true') {
      return wire.failures.notLeader(advertised, leader.port);
    }
    return log.tombstoned.has(stream) ? wire.failures.deleted(stream) : undefined;
  }

  private suffer(fault: Fault, fail: (failure: wire.Failure) => void) {
    if (fault === 'drop' || fault === 'lose-reply') this.dropConnections();
    if (fault === 'unavailable') fail(wire.failures.unavailable());
    if (fault === 'deny') fail(wire.failures.denied());
    if (fault === 'time-out') fail(wire.failures.timeout());
  }

  private append(call: ServerReadableStream<AppendReq, AppendResp>, reply: sendUnaryData<AppendResp>) {
    const { log, faults, calls, stalled, options } = this.cluster;
    const messages: AppendReq[] = [];
    call.on('data', (message) => messages.push(message));
    // Node also ends a request whose connection was cut half-way. It never ended on the wire, so none of it is stored.
    const isCut = () => call.cancelled || (call as any).call.stream.destroyed;
    call.on('end', () => isCut() || messages.length === 0 || this.cluster.delayed(handle));
    const handle = () => {
      const header = messages[0].getOptions()!;
      const stream = wire.nameOf(header.getStreamIdentifier());
      const expected = wire.expectationOf(header);
      const batch: ProposedEvent[] = messages.slice(1).map((each) => wire.proposedEvent(each.getProposedMessage()!));
      const bytes = batch.reduce((sum, event) => sum + sizeOf(event), 0);
      calls.push({ operation: 'append', stream, port: this.port, expected, ids: batch.map(({ id }) => id), bytes });
      const objection = this.objection(call.metadata, stream);
      if (objection) return reply(objection);
      const { maxAppendSize = 1_048_576 } = options;
      if (bytes > maxAppendSize) return reply(wire.failures.tooLarge(maxAppendSize));
      if (!batch.every(({ id }) => EVENT_ID.test(id))) return reply(wire.failures.badId());
      const store = () => {
        const revision = log.append(stream, expected, batch);
        const events = log.events(stream);
        return revision === undefined
          ? wire.wrongVersion(expected, events.length - 1)
          : wire.appended(events[revision]);
      };
      const fault = faults.take('append', stream)?.fault;
      if (fault === undefined) return reply(null, store());
      if (fault === 'conflict') return reply(null, wire.wrongVersion(expected, log.events(stream).length));
      if (fault === 'stall') stalled.push(() => reply(null, store()));
      if (STORING_FAULTS.includes(fault)) store();
      this.suffer(fault, reply);
    };
  }

  private delete(call: ServerUnaryCall<DeleteReq, DeleteResp>, reply: sendUnaryData<DeleteResp>) {
    const stream = wire.nameOf(call.request.getOptions()!.getStreamIdentifier());
    const objection = this.objection(call.metadata, stream, { takesAdmin: true });
    if (objection) return reply(objection);
    this.cluster.log.softDelete(stream);
    reply(null, new DeleteResp());
  }

  /** As on a real server before a scavenge, the events of deleted streams are still there. */
  private readAll(call: ServerWritableStream<ReadReq, ReadResp | Buffer>) {
    const objection = this.objection(call.metadata, '$all', { takesAdmin: true });
    if (objection) return call.emit('error', objection);
    const from = Number(call.request.getOptions()!.getAll()!.getPosition()?.getCommitPosition() ?? 0);
    const injected = this.cluster.faults.take('read', '$all');
    [...this.cluster.log.streams]
      .flatMap(([stream, events]) => events.map((event) => ({ stream, event })))
      .filter(({ event }) => event.offset >= from)
      .sort((a, b) => a.event.offset - b.event.offset)
      .slice(0, injected?.afterEvents)
      .forEach(({ stream, event }) => call.write(wire.eventBytes(stream, event)));
    if (injected) setTimeout(() => this.suffer(injected.fault, (failure) => call.emit('error', failure)), 10);
    else call.end();
  }

  private read(call: ServerWritableStream<ReadReq, ReadResp | Buffer>) {
    const { log, faults, calls, openReads } = this.cluster;
    const options = call.request.getOptions()!;
    const from = options.getStream()!;
    const stream = wire.nameOf(from.getStreamIdentifier());
    const isLive = options.hasSubscription();
    const operation = isLive ? 'subscribe' : 'read';
    const count = isLive ? Infinity : Number(options.getCount());
    const step = options.getReadDirection() === ReadReq.Options.ReadDirection.BACKWARDS ? -1 : 1;
    const record: Call = { operation, stream, port: this.port, bytes: 0 };
    calls.push(record);
    const fail = (failure: wire.Failure) => call.emit('error', failure);
    const objection = this.objection(call.metadata, stream);
    if (objection) return fail(objection);
    const injected = faults.take(operation, stream, count);

    // A read starts at its revision, and a subscription after it.
    const last = log.events(stream).length - 1;
    const named = from.hasRevision() ? Number(from.getRevision()) + Number(isLive) : from.hasEnd() ? last + 1 : 0;
    let next = step < 0 ? Math.min(named, last) : Math.max(named, log.firstVisible(stream));
    let sent = 0;
    let isCaughtUp = false;
    const rest = () => log.off('appended', pump) && call.off('drain', pump);
    const pump = () => {
      while (!call.writableNeedDrain) {
        if (injected?.afterEvents === sent) {
          rest();
          // Lets the events that were written reach the wire first.
          return void setTimeout(() => this.suffer(injected.fault, fail), sent > 0 ? 10 : 0);
        }
        const event = sent < count && next >= log.firstVisible(stream) ? log.events(stream)[next] : undefined;
        if (event === undefined && isLive) {
          if (!isCaughtUp) call.write(wire.caughtUp());
          isCaughtUp = true;
          return;
        }
        if (event === undefined) {
          rest();
          if (!log.exists(stream)) call.write(wire.notFound(stream));
          return void call.end();
        }
        call.write(wire.eventBytes(stream, event));
        record.bytes += sizeOf(event);
        next += step;
        sent += 1;
      }
    };
    openReads.add(call);
    call.on('close', () => rest() && openReads.delete(call));
    call.on('drain', pump);
    if (isLive) {
      call.write(wire.confirmation(randomUUID()));
      log.on('appended', pump);
    }
    pump();
  }
}
