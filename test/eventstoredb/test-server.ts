import { EventLog, type Expectation } from './event-log';
import { type Fault, Faults, type Injection, type Operation } from './faults';
import { HOST, TestNode } from './test-node';

export { type Fault, FAULTS } from './faults';

const REAL_DELAY_MS = 3;

export interface TestServerOptions {
  /** The default is 1. The nodes share one log, so a follower never lags. */
  nodes?: number;
  maxAppendSize?: number;
  tls?: { key: Buffer; certificate: Buffer };
  /** `user:password`, which every call must then bring. */
  login?: string;
  /** With `login`, the only one who may then read the whole log, or delete. */
  admin?: string;
  /** Milliseconds that each call waits. The default is what a real cluster of three took, on one machine. */
  delay?: number;
}

export interface Call {
  operation: Operation;
  stream: string;
  port: number;
  /** Of the events that it carried, as the server counts them. */
  bytes: number;
  expected?: Expectation;
  ids?: string[];
}

/**
 * An EventStoreDB cluster on loopback, for the real client to talk to: plain appends, stream reads, catch-up
 * subscriptions, reads of `$all`, deletion and gossip. It has no replication, and no ACL but an admin's rights.
 */
export class TestServer {
  readonly log = new EventLog();
  readonly faults = new Faults();
  readonly calls: Call[] = [];
  readonly openReads = new Set<unknown>();
  readonly stalled: (() => void)[] = [];
  readonly nodes: TestNode[];
  leader: TestNode;
  /** The host by which the nodes name each other to clients. */
  advertised = HOST;

  constructor(readonly options: TestServerOptions) {
    this.nodes = Array.from({ length: options.nodes ?? 1 }, () => new TestNode(this));
    this.leader = this.nodes[0];
  }

  /** The address of the ledger in the default stream. */
  get address() {
    return this.addressWith({});
  }

  /** An address with options, such as `stream`, or a short `defaultDeadline` and `retryFor` for stalls and outages. */
  addressWith(options: Record<string, string | number>, nodes = this.nodes) {
    const query = Object.entries({ tls: Boolean(this.options.tls), ...options }).map((pair) => pair.join('='));
    return `esdb://${nodes.map(({ port }) => `${HOST}:${port}`).join(',')}?${query.join('&')}`;
  }

  delayed(work: () => void) {
    setTimeout(work, this.options.delay ?? REAL_DELAY_MS);
  }

  /** Makes the next such call fail. faults.ts says how. */
  inject(operation: Operation, fault: Fault, injection?: Injection) {
    this.faults.add(operation, fault, injection);
  }

  /** Forgets the faults that have not struck yet. */
  heal() {
    this.faults.clear();
  }

  /** Lets stalled appends go through, however long ago their writers gave up. */
  release() {
    this.stalled.splice(0).forEach((resume) => resume());
  }

  dropConnections() {
    this.nodes.forEach((node) => node.dropConnections());
  }

  /** Elects the next node that is running. The others redirect to it. */
  moveLeader() {
    const place = this.nodes.indexOf(this.leader) + 1;
    const candidates = [...this.nodes.slice(place), ...this.nodes.slice(0, place)];
    this.leader = candidates.find((node) => node.isAlive) ?? this.leader;
  }

  async close() {
    await Promise.all(this.nodes.map((node) => node.dispose()));
  }
}

export async function startTestServer(options: TestServerOptions = {}) {
  // gRPC would send even loopback calls through a proxy that the environment names.
  process.env['no_grpc_proxy'] = `${HOST},localhost`;
  const server = new TestServer(options);
  await Promise.all(server.nodes.map((node) => node.start()));
  return server;
}
