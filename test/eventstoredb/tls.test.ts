import { X509Certificate } from 'node:crypto';
import { commit, draft, readAll } from '../ledger/store-behaviour';
import { SMALL } from '../support/facts';
import { Desk } from '../support/processes';
import { describeWithOpenssl, makeCertificates, withLogin } from './certificates';
import { serve, storageRefusal, storeAt } from './support';
import type { TestServer } from './test-server';

/** Longer than a test may take, so that a refusal shows that nothing was waited for. */
const PATIENT = { retryFor: 9_000_000 };

const refusalAt = (address: string) => storeAt(address).then(JSON.stringify, ({ message }) => message);
const atEach = ({ nodes }: TestServer) => `At ${nodes.map(({ port }) => `127.0.0.1:${port}`).join(' and at ')}, `;

describeWithOpenssl('over TLS', () => {
  let certificates: ReturnType<typeof makeCertificates>;
  let tlsCAFile: string;
  beforeAll(() => ({ tlsCAFile } = certificates = makeCertificates('node1=127.0.0.1', 'node2=127.0.0.2')));

  it("the manual's certificates have what a cluster needs", () => {
    const [one, two] = ['node1', 'node2'].map((name) => new X509Certificate(certificates.of(name).certificate));
    expect([one.subject, two.subject]).toEqual(Array(2).fill('CN=eventstoredb-node'));
    // serverAuth and clientAuth.
    expect(one.keyUsage).toEqual(['1.3.6.1.5.5.7.3.1', '1.3.6.1.5.5.7.3.2']);
    expect(two.subjectAltName).toBe('DNS:node2, IP Address:127.0.0.2');
  });

  it('takes the right password, and refuses another without repeating it', async () => {
    const server = await serve({ nodes: 3, tls: certificates.of('node1'), login: 'ledger:p@ss/word' });
    const address = (password: string) => withLogin(server.addressWith({ tlsCAFile }), 'ledger', password);
    const store = await storeAt(address('p@ss/word'));
    const written = await commit(store, draft('a'));
    expect(await readAll(store)).toEqual(written);

    const denied = await storeAt(address('mistyped')).catch((error) => error);
    expect(denied).toMatchObject(storageRefusal(/denied access/));
    expect(denied.message).not.toContain('mistyped');
  });

  it('an IP address draws no warning from Node', async () => {
    const [server, desk] = [await serve({ nodes: 3, tls: certificates.of('node1') }), new Desk()];
    const env = { INDEX_LEDGER: server.addressWith({ tlsCAFile }), INDEX_LEDGER_CACHE: desk.folder };
    expect(await desk.run(`import ${desk.write('facts.jsonl', SMALL)}`, { env })).toMatchObject({
      status: 0,
      stderr: '',
    });
  });

  describe.each([1, 3])('the failure of each of %i node(s) is named at once:', (nodes) => {
    it('an unknown authority', async () => {
      const server = await serve({ nodes, tls: certificates.of('node1') });
      const words = `${atEach(server)}its certificate is signed by an unknown authority.`;
      expect(await refusalAt(server.addressWith(PATIENT))).toContain(`${words} Add tlsCAFile`);
      const other = makeCertificates('node1=127.0.0.1').tlsCAFile;
      expect(await refusalAt(server.addressWith({ ...PATIENT, tlsCAFile: other }))).toContain(
        `${words} tlsCAFile must`,
      );
    });

    it('a certificate for another IP address', async () => {
      const server = await serve({ nodes, tls: certificates.of('node2') });
      expect(await refusalAt(server.addressWith({ ...PATIENT, tlsCAFile }))).toContain(
        `${atEach(server)}its certificate is for another name (node2, 127.0.0.2).`,
      );
    });

    it('TLS against a plain port', async () => {
      const server = await serve({ nodes });
      expect(await refusalAt(server.addressWith({ ...PATIENT, tls: 'true' }))).toContain(
        `${atEach(server)}it does not use TLS.`,
      );
    });

    it('no TLS against a port that has it', async () => {
      const server = await serve({ nodes, tls: certificates.of('node1') });
      expect(await refusalAt(server.addressWith({ ...PATIENT, tls: 'false' }))).toContain(
        `${atEach(server)}it uses TLS, and the address says tls=false.`,
      );
    });
  });

  it('tells apart nodes that fail in different ways', async () => {
    const servers = [await serve({ tls: certificates.of('node2') }), await serve(), await serve()];
    await servers[2].leader.stop();
    const message = await refusalAt(
      servers[0].addressWith(
        { tlsCAFile, retryFor: 1 },
        servers.map(({ leader }) => leader),
      ),
    );
    ['its certificate is for another name', 'it does not use TLS', 'nothing listens there'].forEach((words, place) =>
      expect(message).toContain(atEach(servers[place]) + words),
    );
  });

  it('names the leader when the name that it advertises is not in its certificate', async () => {
    const server = await serve({ nodes: 3, tls: certificates.of('node1') });
    server.advertised = 'localhost';
    expect(await refusalAt(server.addressWith({ ...PATIENT, tlsCAFile }))).toContain(
      `At localhost:${server.leader.port}, which the cluster names as its leader, its certificate is for another name`,
    );
  });

  it('works through a cluster of which one listed node is wrongly set up', async () => {
    const [server, plain] = [await serve({ nodes: 2, tls: certificates.of('node1') }), await serve()];
    const store = await storeAt(server.addressWith({ tlsCAFile }, [plain.leader, ...server.nodes]));
    expect(await commit(store, draft('a'))).toHaveLength(1);
  });
});
