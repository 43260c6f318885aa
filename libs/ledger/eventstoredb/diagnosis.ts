import { isIP } from 'node:net';
import { connect, type PeerCertificate } from 'node:tls';
import type { EndPoint } from '@eventstore/db-client';
import type { Address } from './address';
import { nameOf } from './channel';

// gRPC says little of why it cannot connect. So each node is offered a TLS handshake, which carries no password or data.

interface Trouble {
  readonly words: string;
  /** Waiting will not cure it. */
  readonly isLasting?: boolean;
}

export interface Diagnosis {
  /** A sentence for each trouble, with the nodes that have it. */
  readonly sentences: readonly string[];
  /** Whether they account for the failure. If not, some node that matters took the handshake. */
  readonly isComplete: boolean;
  readonly isLasting: boolean;
}

interface Handshake {
  /** Of the socket's error, or of its end without one. */
  readonly code: string;
  readonly isConnected: boolean;
  readonly certificate?: PeerCertificate;
}

const UNKNOWN_AUTHORITY = /SELF_SIGNED|UNABLE_TO_(GET_ISSUER|VERIFY_LEAF)|CERT_SIGNATURE_FAILURE/;
const OUT_OF_DATE = /CERT_(HAS_EXPIRED|NOT_YET_VALID)/;
const WRONG_NAME = 'ERR_TLS_CERT_ALTNAME_INVALID';
const NOT_TLS = /WRONG_VERSION_NUMBER|PACKET_LENGTH_TOO_LONG|UNKNOWN_PROTOCOL/;

function shakeHands({ address: host, port }: EndPoint, address: Address, signal: AbortSignal): Promise<Handshake> {
  const { rootCertificate: ca, userCertFile: cert, userKeyFile: key } = address.channel;
  return new Promise((resolve) => {
    let isConnected = false;
    const servername = isIP(host) === 0 ? host : undefined;
    const socket = connect({ host, port, servername, ca, cert, key, ALPNProtocols: ['h2'] });
    const end = (code: string, certificate?: PeerCertificate): void => {
      clearTimeout(timer);
      signal.removeEventListener('abort', giveUp);
      socket.destroy();
      resolve({ code, isConnected, certificate });
    };
    const giveUp = (): void => end('SILENT');
    const timer = setTimeout(giveUp, Math.min(address.gossipSeconds * 1_000, address.deadline));
    signal.addEventListener('abort', giveUp);
    socket
      .on('connect', () => (isConnected = true))
      .on('secureConnect', () => end('SECURE'))
      .on('error', (error: NodeJS.ErrnoException & { cert?: PeerCertificate }) =>
        end(error.code ?? 'FAILED', error.cert),
      );
  });
}

function networkTrouble(code: string): Trouble {
  if (code === 'ECONNREFUSED') return { words: 'nothing listens there. Check that the node is running, and the port' };
  if (['ENOTFOUND', 'EAI_AGAIN'].includes(code))
    return { words: 'that name is not known here. Check its spelling, and the DNS' };
  return {
    words: `it does not answer${code === 'SILENT' ? '' : ` (${code})`}. Check the node, the network and any firewall`,
  };
}

function certificateTrouble({ code, certificate }: Handshake, { channel }: Address): string | undefined {
  if (UNKNOWN_AUTHORITY.test(code)) {
    const remedy = channel.rootCertificate
      ? "tlsCAFile must hold that authority's certificate, in PEM"
      : "Add tlsCAFile to the address, with that authority's certificate";
    return `its certificate is signed by an unknown authority. ${remedy}`;
  }
  if (OUT_OF_DATE.test(code))
    return "its certificate has expired or is not yet valid. Renew it, or check this machine's clock";
  if (code !== WRONG_NAME) return undefined;
  const names = certificate?.subjectaltname?.replace(/DNS:|IP Address:/g, '') ?? certificate?.subject?.CN ?? 'none';
  return `its certificate is for another name (${String(names).slice(0, 200)}). Use a name that it has, or issue one for this name`;
}

function troubleOf(handshake: Handshake, address: Address): Trouble | undefined {
  const { code, isConnected } = handshake;
  if (!isConnected) return networkTrouble(code);
  const words = certificateTrouble(handshake, address);
  if (address.channel.insecure) {
    const isTls = code === 'SECURE' || words !== undefined;
    return isTls ? { words: 'it uses TLS, and the address says tls=false. Take that out', isLasting: true } : undefined;
  }
  if (words !== undefined) return { words, isLasting: true };
  if (NOT_TLS.test(code))
    return {
      words: 'it does not use TLS. If it is meant to run without, add tls=false to the address',
      isLasting: true,
    };
  if (code === 'SECURE') return undefined;
  if (code === 'SILENT') return networkTrouble(code);
  return { words: `it broke off the TLS handshake (${code}). If it runs without TLS, add tls=false to the address` };
}

/** Finds what is wrong with each node of the address, and with the node that they sent the ledger to. */
export async function diagnose(
  address: Address,
  sentTo: EndPoint | undefined,
  signal: AbortSignal,
): Promise<Diagnosis> {
  const nodes = new Map([...address.hosts, ...(sentTo ? [sentTo] : [])].map((node) => [nameOf(node), node]));
  const found = await Promise.all(
    [...nodes].map(async ([name, node]) => ({
      name,
      trouble: troubleOf(await shakeHands(node, address, signal), address),
    })),
  );
  const listed = address.hosts.map(nameOf);
  const names = new Map<string, string[]>();
  for (const { name, trouble } of found) {
    const label = listed.includes(name) ? name : `${name}, which the cluster names as its leader`;
    if (trouble) names.set(trouble.words, [...(names.get(trouble.words) ?? []), label]);
  }
  const decisive = found.filter(({ name }) => sentTo === undefined || name === nameOf(sentTo));
  return {
    sentences: [...names].map(([words, each]) => `At ${each.join(' and at ')}, ${words}.`),
    isComplete: decisive.every(({ trouble }) => trouble !== undefined),
    isLasting: decisive.every(({ trouble }) => trouble?.isLasting),
  };
}
