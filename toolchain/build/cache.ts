/** Keeps what takes long to work out, by all that went into it. The cache is never needed: any fault means a miss. */
import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { deserialize, serialize } from "node:v8";

const MOST_ENTRIES = 400;
const CHECK_BYTES = 20;
/** The code that runs here, and the source that a build reads. */
const RUNNING_FOLDERS = ["compiler", "firmware", "formats", "hal", "host-sim", "planner", "toolchain"];
const SOURCE_FOLDERS = ["firmware", "hal"];
const TOOLS = ["@babel/generator", "@babel/parser", "@babel/traverse", "acorn", "esbuild", "terser"];

let installation: string | undefined;

/** Undefined with DVS_CACHE=off. */
export function cacheFolder(): string | undefined {
  const { DVS_CACHE, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  if (DVS_CACHE === "off") return undefined;
  return DVS_CACHE || join(XDG_CACHE_HOME || LOCALAPPDATA || join(homedir(), ".cache"), "espruino-dvs");
}

/** Tells one state of a file from another, without reading it. */
export function stampOf(file: string): string {
  const { size, mtimeMs, ctimeMs } = statSync(file);
  return `${size} ${mtimeMs} ${ctimeMs}`;
}

export function digestOf(...parts: unknown[]): string {
  // JSON would make one `null` of these.
  const exact = (_: string, value: unknown): unknown =>
    value === undefined || (typeof value === "number" && !Number.isFinite(value)) ? [String(value)] : value;
  return createHash("sha256").update(JSON.stringify(parts, exact)).digest("hex").slice(0, 32);
}

export function readEntry<Entry>(name: string): Entry | undefined {
  try {
    const folder = cacheFolder();
    if (!folder) return undefined;
    const bytes = readFileSync(join(folder, `${name}.cache`));
    const [check, body] = [bytes.subarray(0, CHECK_BYTES), bytes.subarray(CHECK_BYTES)];
    return check.equals(checkOf(body)) ? (deserialize(body) as Entry) : undefined;
  } catch {
    return undefined;
  }
}

export function writeEntry(name: string, entry: unknown): void {
  try {
    const folder = cacheFolder();
    if (!folder) return;
    const [file, body] = [join(folder, `${name}.cache`), serialize(entry)];
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    writeFileSync(`${file}.${process.pid}.cache`, Buffer.concat([checkOf(body), body]));
    renameSync(`${file}.${process.pid}.cache`, file);
    prune(folder);
  } catch {
    // A full or read-only disk only makes the next run slower.
  }
}

/** `inputs` is plain data, and together with the installation it must decide the result. */
export function cached<Result>(inputs: unknown[], work: () => Result): Result {
  const name = digestOf((installation ??= describeInstallation()), inputs);
  const known = readEntry<Result>(name);
  if (known !== undefined) return known;
  const result = work();
  if (result instanceof Promise) return result.then((value) => (writeEntry(name, value), value)) as Result;
  writeEntry(name, result);
  return result;
}

function checkOf(body: Buffer): Buffer {
  return createHash("sha1").update(body).digest();
}

function describeInstallation(): string {
  const root = dirname(require.resolve("espruino-dvs/package.json"));
  const folders = [
    ...RUNNING_FOLDERS.map((name) => join(__dirname, "../..", name)),
    ...SOURCE_FOLDERS.map((name) => join(root, name)),
  ];
  const files = [...new Set(folders)].flatMap((folder) =>
    readdirSync(folder, { recursive: true, encoding: "utf8" })
      .filter((name) => /(?<!\.d)\.(js|ts|json)$/.test(name))
      .map((name) => join(folder, name)),
  );
  return digestOf(
    process.version,
    files,
    [...files, ...TOOLS.map((name) => require.resolve(name))].map(stampOf),
  );
}

/** Takes out the older half when there are too many. It touches no file that it did not make. */
function prune(folder: string): void {
  const names = readdirSync(folder).filter((name) => /^[\da-f]{32}\.cache(\.\d+\.cache)?$/.test(name));
  if (names.length <= MOST_ENTRIES) return;
  const entries = names.map((name) => ({
    file: join(folder, name),
    at: statSync(join(folder, name)).mtimeMs,
  }));
  for (const { file } of entries.sort((a, b) => b.at - a.at).slice(MOST_ENTRIES / 2))
    rmSync(file, { force: true });
}
