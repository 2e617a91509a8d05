/** `make paper`: runs the paper's experiments, draws its figures and fills in the tables of docs/internals/paper.md. */
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { format, resolveConfig } from "prettier";
import { chartSvg } from "./chart";
import { figuresOf } from "./figures";
import { runStudies } from "./results";
import { paperStudies } from "./studies";
import { claimsTable, studiesTable, withBlock } from "./tables";

const PAGE = join(__dirname, "../../docs/internals/paper.md");
const IMAGES = join(__dirname, "../../docs/images/paper");

async function main(): Promise<void> {
  const cores = availableParallelism();
  console.log(`Running the paper's experiments on ${cores} cores...`);
  const results = await runStudies(paperStudies(), cores);

  mkdirSync(IMAGES, { recursive: true });
  for (const [name, chart] of Object.entries(figuresOf(results))) {
    writeFileSync(join(IMAGES, `${name}.svg`), chartSvg(chart));
  }
  const claims = claimsTable(results);
  const page = withBlock(
    withBlock(readFileSync(PAGE, "utf8"), "claims", claims),
    "scenarios",
    studiesTable(results),
  );
  writeFileSync(PAGE, await format(page, { ...(await resolveConfig(PAGE)), filepath: PAGE }));
  console.log(
    `${claims}\n\nWrote docs/internals/paper.md and docs/images/paper/ in ${Math.round(process.uptime())} s.`,
  );
}

main().catch((error: unknown) => {
  console.error(error);
  process.exitCode = 1;
});
