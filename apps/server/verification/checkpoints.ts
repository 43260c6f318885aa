import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Inject, Injectable } from '@nestjs/common';
import { Refusal, type SignedCheckpoint } from '#operations';
import { Background } from '../background/background';
import { type ServerSettings, SETTINGS } from '../settings';
import { writeWhole } from './write-whole';

/** Positions are padded, so that the names sort as the positions do. */
const NAME = /^checkpoint-\d{15}\.json$/;

/** The checkpoints that this server signs, a file each. */
@Injectable()
export class Checkpoints {
  constructor(
    @Inject(SETTINGS) private readonly settings: ServerSettings,
    private readonly background: Background,
  ) {}

  get areKept(): boolean {
    return this.settings.checkpointFolder !== undefined;
  }

  async latestName(): Promise<string | undefined> {
    const { checkpointFolder } = this.settings;
    const names = checkpointFolder === undefined ? [] : await readdir(checkpointFolder).catch(() => []);
    return names
      .filter((name) => NAME.test(name))
      .sort()
      .at(-1);
  }

  async latest(): Promise<{ name: string; text: string; checkpoint: SignedCheckpoint } | undefined> {
    const name = await this.latestName();
    if (name === undefined) return undefined;
    try {
      const text = await readFile(join(this.settings.checkpointFolder ?? '', name), 'utf8');
      return { name, text, checkpoint: JSON.parse(text) as SignedCheckpoint };
    } catch {
      throw new Refusal('storage', `The server's last checkpoint, ${name}, cannot be read. Move it out of its folder.`);
    }
  }

  /** Only the head that was verified is signed, whatever has happened to the store since. */
  async sign({ position, hash }: { readonly position: number; readonly hash: string }): Promise<void> {
    const { checkpointFolder, signingKey } = this.settings;
    if (checkpointFolder === undefined || signingKey === undefined) return;
    const checkpoint = await this.background.run('checkpoint', { knownAt: position, privateKey: signingKey });
    if (checkpoint.hash !== hash) throw new Refusal('conflict', 'The ledger was replaced while it was being verified.');
    const name = `checkpoint-${String(position).padStart(15, '0')}.json`;
    await writeWhole(join(checkpointFolder, name), `${JSON.stringify(checkpoint, undefined, 2)}\n`).catch(
      (error: NodeJS.ErrnoException) => {
        throw new Refusal('storage', `The ledger is sound, but its checkpoint could not be written (${error.code}).`);
      },
    );
  }
}
