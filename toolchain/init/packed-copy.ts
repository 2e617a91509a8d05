/** The package that is running, as `npm pack` would give it. It is on no registry, so a project carries its own. */
import { existsSync, readFileSync } from "node:fs";
import { dirname } from "node:path";
import { create } from "tar";

const MANIFEST = require.resolve("espruino-dvs/package.json");
const { name, version, files } = JSON.parse(readFileSync(MANIFEST, "utf8")) as {
  name: string;
  version: string;
  files: string[];
};
/** Not needed to build or to test. */
const LEFT_OUT = /^(docs|examples)$|\.tsbuildinfo$/;

export const PACKED_NAME = `${name}-${version}.tgz`;

export function packedCopy(): Buffer {
  const cwd = dirname(MANIFEST);
  const paths = ["package.json", "LICENSE", ...files].filter((path) => existsSync(`${cwd}/${path}`));
  // A package manager may have made hard links of equal files, which npm does not unpack.
  const linkCache = Object.assign(new Map(), { get: () => undefined });
  const filter = (path: string): boolean => !LEFT_OUT.test(path);
  const options = {
    cwd,
    prefix: "package",
    gzip: true,
    portable: true,
    follow: true,
    noMtime: true,
    linkCache,
    filter,
  };
  return create({ ...options, sync: true }, paths).read() as Buffer;
}
