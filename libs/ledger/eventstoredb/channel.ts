import { isIP } from 'node:net';
import { checkServerIdentity } from 'node:tls';
import type { EndPoint } from '@eventstore/db-client';
import { Channel, type ChannelOptions, credentials } from '@grpc/grpc-js';
import type { Address } from './address';

/** Node takes any longer time for one millisecond. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;
/** The server stores events of up to 16 MiB. */
const LARGEST_MESSAGE_BYTES = 17 * 1_048_576;
/** Sent in place of an IP address, which TLS does not allow as a server's name. */
const NO_NAME = 'eventstoredb.invalid';

export const nameOf = ({ address, port }: EndPoint): string => `${address}:${port}`;

export function channelOptionsOf(
  { keepAliveInterval, keepAliveTimeout, channel }: Address,
  node: EndPoint,
): ChannelOptions {
  return {
    'grpc.keepalive_time_ms': keepAliveInterval,
    'grpc.keepalive_timeout_ms': keepAliveTimeout < 0 ? LONGEST_TIMER_MS : keepAliveTimeout,
    'grpc.max_receive_message_length': LARGEST_MESSAGE_BYTES,
    // Else a new channel would share the socket, and a back-off of up to two minutes, with the one that failed.
    'grpc.use_local_subchannel_pool': 1,
    ...(!channel.insecure && isIP(node.address) !== 0 && { 'grpc.ssl_target_name_override': NO_NAME }),
  };
}

/** The client's own channel takes no options. The certificate is always held to the node's real name or address. */
export function channelTo(node: EndPoint, address: Address): Channel {
  const { insecure, rootCertificate, userKeyFile, userCertFile } = address.channel;
  const security = insecure
    ? credentials.createInsecure()
    : credentials.createSsl(rootCertificate, userKeyFile, userCertFile, {
        checkServerIdentity: (_, certificate) => checkServerIdentity(node.address, certificate),
      });
  return new Channel(nameOf(node), security, channelOptionsOf(address, node));
}
