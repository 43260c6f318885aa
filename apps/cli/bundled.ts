import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';

// Finding and compiling 1,300 modules takes far longer than most answers. The build joins them into one file, and
// keeps what V8 compiled of it. Another version of Node.js ignores that, and compiles the file itself.
export const BUNDLE = join(__dirname, 'bundle.js');
export const COMPILED = join(__dirname, 'bundle.v8');

export function runBundle(): Script {
  const cachedData = existsSync(COMPILED) ? readFileSync(COMPILED) : undefined;
  const script = new Script(readFileSync(BUNDLE, 'latin1'), { filename: BUNDLE, cachedData });
  (script.runInThisContext() as (load: NodeJS.Require, exports: object, folder: string) => void)(
    require,
    {},
    __dirname,
  );
  return script;
}
