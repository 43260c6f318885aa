import { readFileSync } from 'node:fs';
import type { ChannelCredentialOptions, Credentials, EndPoint } from '@eventstore/db-client';
import { Refusal, suggestion } from '#events';

export interface Address {
  /** The hosts and the stream alone, in one spelling. */
  readonly description: string;
  readonly hosts: readonly EndPoint[];
  /** Whether the one host is a DNS name for a whole cluster. */
  readonly isDiscovered: boolean;
  readonly stream: string;
  readonly credentials?: Credentials;
  readonly channel: ChannelCredentialOptions;
  readonly connectionName: string;
  readonly gossipSeconds: number;
  /** In milliseconds, as are the rest: how long the server may stay silent. */
  readonly deadline: number;
  readonly retryFor: number;
  readonly keepAliveInterval: number;
  readonly keepAliveTimeout: number;
}

const OPTIONS = [
  'stream',
  'tls',
  'tlsCAFile',
  'userCertFile',
  'userKeyFile',
  'connectionName',
  'defaultDeadline',
  'retryFor',
  'gossipTimeout',
  'keepAliveInterval',
  'keepAliveTimeout',
  // Other clients' addresses carry these. A ledger always asks the leader, checks certificates and does its own retries.
  'nodePreference',
  'tlsVerifyCert',
  'throwOnAppendFailure',
  'maxDiscoverAttempts',
  'discoveryInterval',
] as const;

type Option = (typeof OPTIONS)[number];

const SHAPE = /^esdb(?<discover>\+discover)?:\/\/(?:(?<login>[^?]*)@)?(?<hosts>[^/?@]*)\/?(?:\?(?<query>[^@]*))?$/;
const HOST = /^(?<name>[a-z0-9._-]+)(?::(?<port>\d{1,5}))?$/;
const STREAM = /^[A-Za-z0-9][\w.-]{0,119}$/;
const DEFAULT_PORT = 2113;
const EXAMPLE =
  'Write it as esdb://user:password@host:2113?stream=name, with any @ : / ? & or % inside a value percent-encoded.';

/** Never quotes the address: a mistyped one may hold its password anywhere. */
const refusal = (what: string): Refusal => new Refusal('usage', `The EventStoreDB address ${what}`);

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    throw refusal(`has a stray % sign. ${EXAMPLE}`);
  }
}

function splitAt(text: string, separator: string): [string, string] {
  const [first = '', ...rest] = text.split(separator);
  return [decoded(first), decoded(rest.join(separator))];
}

function hostOf(text: string): EndPoint {
  const { name, port = DEFAULT_PORT } = HOST.exec(text.trim().toLowerCase())?.groups ?? {};
  if (name === undefined || Number(port) < 1 || Number(port) > 65_535) {
    throw refusal(`has no usable host and port. ${EXAMPLE}`);
  }
  return { address: name, port: Number(port) };
}

class Options {
  private readonly values = new Map<Option, string>();

  constructor(query: string) {
    for (const pair of query.split('&').filter(Boolean)) {
      const [key, value] = splitAt(pair, '=');
      const option = OPTIONS.find((known) => known.toLowerCase() === key.toLowerCase());
      if (option === undefined) {
        throw refusal(`has an unknown option. ${suggestion(key, OPTIONS)}docs/eventstoredb.md lists them.`);
      }
      if (this.values.has(option)) throw refusal(`gives ${option} twice. Give it once.`);
      this.values.set(option, value);
    }
  }

  text(option: Option, fallback: string, shape: RegExp, expected: string): string {
    const value = this.values.get(option) ?? fallback;
    if (!shape.test(value)) throw refusal(`has a wrong value for ${option}. Write ${expected}.`);
    return value;
  }

  number(option: Option, fallback: number, shape = /^[1-9]\d{0,7}$/): number {
    return Number(this.text(option, String(fallback), shape, 'a whole number from 1 to 99999999'));
  }

  file(option: Option): Buffer | undefined {
    const path = this.values.get(option);
    try {
      return path === undefined ? undefined : readFileSync(path);
    } catch {
      throw refusal(`names ${path} as ${option}, which cannot be read. Check the path and its permissions.`);
    }
  }
}

function channelOf(options: Options): ChannelCredentialOptions {
  if (options.text('tls', 'true', /^(true|false)$/, 'true or false') === 'false') return { insecure: true };
  const [userCertFile, userKeyFile] = [options.file('userCertFile'), options.file('userKeyFile')];
  if (!userCertFile !== !userKeyFile) throw refusal('gives only one of userCertFile and userKeyFile. Give both.');
  return { insecure: false, rootCertificate: options.file('tlsCAFile'), userCertFile, userKeyFile };
}

/** The client's own parser is not used, since it prints the whole address, password included, in its warnings. */
export function parseAddress(text: string): Address {
  const parts = SHAPE.exec(text.trim())?.groups;
  if (parts === undefined) throw refusal(`cannot be read. ${EXAMPLE}`);
  const { discover = '', login, hosts: hostList = '', query = '' } = parts;
  const hosts = hostList.split(',').map(hostOf);
  const options = new Options(query);
  const stream = options.text('stream', 'index-ledger', STREAM, 'up to 120 letters, digits, dots, dashes or _');
  const [username, password] = splitAt(login ?? '', ':');
  const names = hosts.map(({ address, port }) => `${address}:${port}`).sort();
  const positiveOrOff = /^(-1|[1-9]\d{0,7})$/;
  return {
    description: `esdb${discover}://${names.join(',')}?stream=${stream}`,
    hosts,
    isDiscovered: discover !== '',
    stream,
    credentials: login === undefined ? undefined : { username, password },
    channel: channelOf(options),
    connectionName: options.text('connectionName', 'index-ledger', /^[ -~]+$/, 'a name in ASCII'),
    gossipSeconds: options.number('gossipTimeout', 2),
    deadline: options.number('defaultDeadline', 5_000),
    retryFor: options.number('retryFor', 10_000),
    keepAliveInterval: options.number('keepAliveInterval', 10_000, positiveOrOff),
    keepAliveTimeout: options.number('keepAliveTimeout', 10_000, positiveOrOff),
  };
}
