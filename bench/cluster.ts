import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { buildSync } from 'esbuild';

interface ClusterState {
  readonly calls: number;
  readonly stalled: number;
}

/** The tests' imitation of three EventStoreDB nodes, which takes 3 ms for each call as a real cluster did. */
export class Cluster {
  private constructor(
    private readonly child: ChildProcess,
    private readonly address: string,
  ) {}

  static async start(): Promise<Cluster> {
    // gRPC would send even loopback calls through a proxy that the environment names.
    process.env['no_grpc_proxy'] = '127.0.0.1';
    const [source, outfile] = [
      join(__dirname, '../../test/eventstoredb/server-process.ts'),
      join(__dirname, 'test-server.js'),
    ];
    buildSync({ entryPoints: [source], outfile, bundle: true, platform: 'node', packages: 'external' });
    const child = fork(outfile);
    const [address] = (await once(child, 'message')) as [string];
    return new Cluster(child, address);
  }

  addressOf(stream: string): string {
    return `${this.address}&stream=${stream}`;
  }

  async ask(order: 'state' | 'stall staging' = 'state'): Promise<ClusterState> {
    this.child.send(order);
    return ((await once(this.child, 'message')) as [ClusterState])[0];
  }

  stop(): void {
    this.child.disconnect();
  }
}
