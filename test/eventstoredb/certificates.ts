import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from '../support/folders';
import { ROOT } from '../support/processes';

export const describeWithOpenssl = spawnSync('openssl', ['version']).status === 0 ? describe : describe.skip;

/** Made by the manual's own script. Each node is NAME=IP. */
export function makeCertificates(...nodes: string[]) {
  const folder = scratchFolder();
  execFileSync('sh', [join(ROOT, 'examples/cluster/make-certificates.sh'), folder, ...nodes], { stdio: 'pipe' });
  const of = (name: string) => ({
    key: readFileSync(join(folder, name, 'node.key')),
    certificate: readFileSync(join(folder, name, 'node.crt')),
  });
  return { tlsCAFile: join(folder, 'ca/ca.crt'), of };
}

export const withLogin = (address: string, user: string, password: string) =>
  address.replace('//', `//${user}:${encodeURIComponent(password)}@`);
