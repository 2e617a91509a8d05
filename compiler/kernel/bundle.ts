/** Bundles board code, with the names of its `setup` modules bound to modules and to constants. */
import { build, type Plugin } from "esbuild";
import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Marks } from "./inline";

/** For each linked name: the path of a module from the project's root, or an object of constants. */
export type Links = Record<string, string | object>;

/** The package ships hal/ and firmware/ as source, beside dist/. */
function findRoot(folder: string): string {
  return existsSync(join(folder, "package.json")) ? folder : findRoot(dirname(folder));
}

const SETUP_IMPORT = /^import \{([^}]*)\} from "\.[\w./]*\/(?:board-)?setup";$/gm;

const MARK = /@\w+(?=[^/\n]*\s*\*\/\s*(?:export )?function (\w+))/g;

export async function bundleBoardCode(entry: string, links: Links): Promise<{ code: string; marks: Marks }> {
  const marked = new Set<string>();
  const root = findRoot(__dirname);
  const linker: Plugin = {
    name: "linker",
    setup(bundler) {
      // As namespaces, `hal.now` and `policy.boost` become plain references, and cost no look-up.
      bundler.onLoad({ filter: /\.ts$/, namespace: "file" }, ({ path }) => {
        const source = readFileSync(path, "utf8");
        for (const [mark, name] of source.matchAll(MARK)) marked.add(`${mark} ${name}`);
        const asNamespaces = (_: string, names: string): string =>
          names.replace(/(\w+),?/g, 'import * as $1 from "linked:$1";');
        return { loader: "ts", contents: source.replace(SETUP_IMPORT, asNamespaces) };
      });
      bundler.onResolve({ filter: /^linked:/ }, ({ path }) => {
        const name = path.slice("linked:".length);
        const target = links[name];
        return typeof target === "string"
          ? { path: join(root, target) }
          : { path: name, namespace: "constants" };
      });
      bundler.onLoad({ filter: /./, namespace: "constants" }, ({ path }) => ({
        contents: Object.entries(links[path])
          .map(([name, value]) => `export const ${name} = ${literal(value)};`)
          .join("\n"),
      }));
    },
  };
  const { outputFiles } = await build({
    entryPoints: [join(root, entry)],
    bundle: true,
    write: false,
    format: "esm",
    minifySyntax: true,
    plugins: [linker],
    tsconfigRaw: {},
    logLevel: "silent",
  });
  // The bundler puts a number after a name that two modules use.
  const has = (mark: string) => (name: string) => marked.has(`@${mark} ${name.replace(/\d+$/, "")}`);
  return {
    code: outputFiles[0].text,
    marks: {
      isRare: has("rare"),
      isHot: has("hot"),
      isInRam: has("ram"),
    },
  };
}

/** A typed array takes a few bytes for each number, where a plain one takes a variable block or two. */
function literal(value: unknown): string {
  if (value instanceof Float32Array || value instanceof Uint16Array) {
    const numbers = [...value].map((number) => Number(number.toPrecision(6)));
    return `/* @__PURE__ */ new ${value.constructor.name}([${numbers}])`;
  }
  if (typeof value !== "object" || Array.isArray(value)) return JSON.stringify(value);
  return `{${Object.entries(value!).map(([name, each]) => `${name}:${literal(each)}`)}}`;
}
