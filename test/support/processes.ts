import { type ChildProcess, spawn } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from './folders';

export const ROOT = join(__dirname, '../..');
/** The built program: `npm test` builds it first. */
export const CLI = join(ROOT, 'dist/apps/cli/main.js');

export interface Ended {
  status: number | null;
  stdout: string;
  stderr: string;
}

export interface RunOptions {
  env?: Record<string, string>;
  input?: string | Buffer;
  /** A command that runs the program, such as a shell that first sets a limit. */
  through?: string[];
}

const running = new Set<ChildProcess>();
afterAll(() => running.forEach((child) => child.kill('SIGKILL')));

export function start(cwd: string, [command, ...words]: string[], { env = {}, input }: RunOptions = {}) {
  const inherited = Object.entries(process.env).filter(([name]) => !/^(INDEX_LEDGER|npm_)/.test(name));
  const child = spawn(command, words, { cwd, env: { ...Object.fromEntries(inherited), ...env } });
  running.add(child);
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr'] as const)
    child[stream].setEncoding('utf8').on('data', (text) => (output[stream] += text));
  child.stdin.on('error', () => {}).end(input);
  const ended = new Promise<Ended>((resolve) =>
    child.on('close', (status) => (running.delete(child), resolve({ status, ...output }))),
  );
  return { child, ended, output };
}

export const jsonLines = (facts: Iterable<unknown>) => [...facts].map((fact) => `${JSON.stringify(fact)}\n`).join('');

/** A user at a terminal, in an empty folder. */
export class Desk {
  readonly folder = scratchFolder();
  readonly ledger = join(this.folder, 'ledger.db');

  write(name: string, content: unknown[] | string | Buffer) {
    writeFileSync(join(this.folder, name), Array.isArray(content) ? jsonLines(content) : content);
    return name;
  }

  start(words: string | string[], options: RunOptions = {}) {
    return start(
      this.folder,
      [...(options.through ?? []), process.execPath, CLI, ...(typeof words === 'string' ? words.split(' ') : words)],
      options,
    );
  }

  run(words: string | string[], options?: RunOptions) {
    return this.start(words, options).ended;
  }

  /** The output of a command that must succeed. */
  async ok(words: string | string[], options?: RunOptions) {
    const { status, stdout, stderr } = await this.run(words, options);
    if (status !== 0) throw new Error(`${words} exited with ${status}: ${stderr}`);
    return stdout;
  }

  /** The message of a command that must be refused, cleanly. */
  async refused(words: string | string[], options?: RunOptions) {
    const { status, stderr } = await this.run(words, options);
    expect({ status, stderr }).toEqual({
      status: 1,
      stderr: expect.not.stringMatching(/\n\s+at |fault in index-ledger/),
    });
    return stderr;
  }

  async json(words: string) {
    return JSON.parse(await this.ok(`${words} --format json`));
  }

  /** A server on a free port of loopback. */
  async serve(words = 'serve', options?: RunOptions) {
    const { child, ended, output } = this.start(`${words} --port 0`, options);
    const url = await new Promise<string>((resolve, reject) => {
      child.stderr.on(
        'data',
        () => /Listening on (\S+)/.test(output.stderr) && resolve(/Listening on (\S+)/.exec(output.stderr)![1]),
      );
      void ended.then(({ stderr }) => reject(new Error(stderr)));
    });
    return { url, output, stop: (signal: NodeJS.Signals = 'SIGTERM') => (child.kill(signal), ended) };
  }
}
