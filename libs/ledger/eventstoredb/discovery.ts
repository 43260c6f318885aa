import type { EndPoint } from '@eventstore/db-client';
import { GossipService } from '@eventstore/db-client/generated/gossip_grpc_pb';
import { type ClusterInfo, MemberInfo } from '@eventstore/db-client/generated/gossip_pb';
import { Empty } from '@eventstore/db-client/generated/shared_pb';
import { Client, credentials } from '@grpc/grpc-js';
import type { Address } from './address';
import { channelTo, nameOf } from './channel';

const { LEADER, FOLLOWER, READONLYREPLICA } = MemberInfo.VNodeState;

/** The leader, or else a node that can redirect to it once there is one. */
function bestOf(cluster: ClusterInfo): EndPoint | undefined {
  const alive = cluster.getMembersList().filter((member) => member.getIsAlive());
  const [best] = [LEADER, FOLLOWER, READONLYREPLICA].flatMap((state) =>
    alive.filter((each) => each.getState() === state),
  );
  const endPoint = best?.getHttpEndPoint();
  return endPoint && { address: endPoint.getAddress(), port: endPoint.getPort() };
}

function ask(node: EndPoint, address: Address): Promise<EndPoint | undefined> {
  // The channel brings its own credentials. The generated client may rest on another copy of gRPC, so it is not used.
  const client = new Client(nameOf(node), credentials.createInsecure(), { channelOverride: channelTo(node, address) });
  const { path, requestSerialize, responseDeserialize } = GossipService.read;
  const deadline = Date.now() + address.gossipSeconds * 1_000;
  return new Promise((resolve) =>
    client.makeUnaryRequest(
      path,
      requestSerialize,
      responseDeserialize,
      new Empty(),
      { deadline },
      (error, cluster) => {
        client.close();
        resolve(error || !cluster ? undefined : bestOf(cluster));
      },
    ),
  );
}

/** One round of the address's nodes, from a random one on, so that a node with stale news is not always asked first. */
export async function discover(address: Address): Promise<EndPoint> {
  const { hosts } = address;
  const first = Math.floor(Math.random() * hosts.length);
  for (const node of [...hosts.slice(first), ...hosts.slice(0, first)]) {
    const found = await ask(node, address);
    if (found) return found;
  }
  throw new Error('no node names a leader');
}
