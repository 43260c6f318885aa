import { setImmediate as nextTurn } from 'node:timers/promises';
import { type EndPoint, EventStoreDBClient } from '@eventstore/db-client';
import type { Channel } from '@grpc/grpc-js';
import { present } from '#events';
import type { Address } from './address';
import { channelTo } from './channel';
import { discover } from './discovery';

/** A client that serves until its first failure. It overrides protected members, so the client's version is pinned. */
export class Link extends EventStoreDBClient {
  /** Where its calls go, once that is known. */
  node: EndPoint | undefined;
  private channel: Promise<Channel> | undefined;

  /** Forces the plain append call. The batch call, and the handshake that chooses it, have no deadline. */
  protected override supports = async (): Promise<boolean> => false;

  /** The client would close its channel under calls that are starting, whose failure nobody can then catch. */
  protected override handleError = async (): Promise<void> => undefined;

  protected override getChannel = (): Promise<Channel> => (this.channel ??= this.connect());

  constructor(
    private readonly address: Address,
    leader?: EndPoint,
  ) {
    const { connectionName, deadline, hosts, isDiscovered, channel, credentials } = address;
    super({ connectionName, defaultDeadline: deadline, endpoint: present(hosts[0]) }, channel, credentials);
    this.node = leader ?? (hosts.length === 1 && !isDiscovered ? hosts[0] : undefined);
  }

  /** Takes no more calls, and lets those under way finish. */
  async retire(): Promise<void> {
    const channel = await this.channel?.catch(() => undefined);
    // Calls that were waiting for the channel start first.
    await nextTurn();
    channel?.close();
  }

  private async connect(): Promise<Channel> {
    this.node ??= await discover(this.address);
    return channelTo(this.node, this.address);
  }
}
