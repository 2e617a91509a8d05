/** Keeps V8's bytecode of the compiler from one command to the next. Parsing it anew takes about a second. */
import Module, { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { Script } from "node:vm";
import { cacheFolder, digestOf, readEntry, stampOf, writeEntry } from "../build/cache";

type Bytecode = Map<string, { stamp: string; data: Buffer }>;
type Compile = (this: Module, source: string, file: string, format?: string) => unknown;

/** `--watch` ends by a signal, so it cannot wait for the end to save. */
const SAVE_AFTER_MS = 10_000;

let isInUse = false;

export function useCodeCache(): void {
  if (isInUse) return;
  isInUse = true;
  const folder = cacheFolder();
  const loader = Module as unknown as {
    enableCompileCache?(folder: string): void;
    prototype: { _compile: Compile };
  };
  // From version 22, Node does this itself.
  if (folder && loader.enableCompileCache) loader.enableCompileCache(join(folder, "node"));
  if (!folder || loader.enableCompileCache) return;

  const name = digestOf(process.version, process.arch, __dirname);
  const known = readEntry<Bytecode>(name) ?? new Map();
  const fresh = new Map<string, { stamp: string; script: Script }>();
  const compileAsUsual = loader.prototype._compile;
  loader.prototype._compile = function (source, file, format) {
    const stamp = stampOf(file);
    const cachedData = known.get(file)?.stamp === stamp ? known.get(file).data : undefined;
    const script = format === "module" ? undefined : scriptOf(source, file, cachedData);
    if (!script) return compileAsUsual.call(this, source, file, format);
    if (!cachedData || script.cachedDataRejected) fresh.set(file, { stamp, script });
    const require = Object.assign((id: string) => this.require(id), createRequire(file));
    return script.runInThisContext().call(this.exports, this.exports, require, this, file, dirname(file));
  };

  // By then the functions that are compiled only when they are called are in it too.
  const save = (): void => {
    for (const [file, { stamp, script }] of fresh)
      known.set(file, { stamp, data: script.createCachedData() });
    if (fresh.size > 0) writeEntry(name, known);
    fresh.clear();
  };
  process.on("exit", save);
  setTimeout(save, SAVE_AFTER_MS).unref();
}

/** Undefined for what is better left to Node, such as an ES module. */
function scriptOf(source: string, filename: string, cachedData?: Buffer): Script | undefined {
  try {
    return new Script(Module.wrap(source), { filename, cachedData });
  } catch {
    return undefined;
  }
}
