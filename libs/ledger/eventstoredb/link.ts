import { setImmediate as nextTurn } from 'node:timers/promises';
import { type EndPoint, EventStoreDBClient, type SingleNodeOptions } from '@eventstore/db-client';
import { present } from '#events';
import type { Address } from './address';

let linksMade = 0;

function targetOf({ hosts, isDiscovered, gossipSeconds }: Address, leader: EndPoint | undefined): object {
  if (leader || (hosts.length === 1 && !isDiscovered)) return { endpoint: leader ?? hosts[0] };
  // One round only: a discovery cannot be cancelled, and `Connection` tries again.
  const discovery = { maxDiscoverAttempts: 1, discoveryInterval: 0, gossipTimeout: gossipSeconds };
  return hosts.length > 1 ? { ...discovery, endpoints: [...hosts] } : { ...discovery, discover: present(hosts[0]) };
}

/** A client that serves until its first failure. It overrides protected members, so the client's version is pinned. */
export class Link extends EventStoreDBClient {
  /** Forces the plain append call. The batch call, and the handshake that chooses it, have no deadline. */
  protected override supports = async (): Promise<boolean> => false;

  /** The client would close its channel under calls that are starting, whose failure nobody can then catch. */
  protected override handleError = async (): Promise<void> => undefined;

  constructor(address: Address, leader?: EndPoint) {
    const { connectionName, deadline, keepAliveInterval, keepAliveTimeout } = address;
    // gRPC shares a socket, and a back-off of up to two minutes, between channels whose options are equal.
    const distinct = keepAliveTimeout < 0 ? keepAliveTimeout : keepAliveTimeout + (linksMade++ % 1_000);
    const settings = { connectionName, defaultDeadline: deadline, keepAliveInterval, keepAliveTimeout: distinct };
    super({ ...settings, ...targetOf(address, leader) } as SingleNodeOptions, address.channel, address.credentials);
  }

  /** Takes no more calls, and lets those under way finish. */
  async retire(): Promise<void> {
    const channel = await this.getChannel().catch(() => undefined);
    // Calls that were waiting for the channel start first.
    await nextTurn();
    channel?.close();
  }
}
