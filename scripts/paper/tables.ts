/** The tables of docs/internals/paper.md, as Markdown. */
import { CLAIMS } from "./claims";
import { type Band, bandFramesMs, bySeed, type Results } from "./results";

const BANDS: Band[] = ["fits", "overload"];

export function claimsTable(results: Results): string {
  const rows = CLAIMS.map(({ claim, test, study, judge }) => {
    const findings = BANDS.map((band) => {
      const framesMs = bandFramesMs(results[study], band);
      const { holds, figures } = judge((variant, measure) =>
        bySeed(results[study], framesMs, variant, measure),
      );
      return `**${holds ? "Holds" : "Does not hold"}.** ${figures}`;
    });
    return [claim, test, ...findings];
  });
  return markdown(["Claim", "Our test", "Where the grown worst cases fit", "In overload after growth"], rows);
}

export function studiesTable(results: Results): string {
  const rows = [results.four, results.nineLong, results.nineShort, results.nineMild].map((study) => [
    study.title,
    study.workload.frames.map((frames) => frames.toLocaleString("en-US")).join(" + "),
    String(study.seeds),
    study.fitsMs.map((ms) => ms.toFixed(1)).join(" → "),
    ...BANDS.map((band) => bandFramesMs(study, band).join(", ")),
  ]);
  return markdown(
    [
      "Scenario",
      "Frames",
      "Seeds",
      "Worst cases need (ms)",
      "Frames that fit (ms)",
      "Overload after growth (ms)",
    ],
    rows,
  );
}

/** Replaces what stands between `<!-- name -->` and `<!-- /name -->`. */
export function withBlock(page: string, name: string, content: string): string {
  const block = new RegExp(`(<!-- ${name} -->)[^]*(<!-- /${name} -->)`);
  if (!block.test(page)) throw new Error(`The page has no block "${name}"`);
  return page.replace(block, (_, open: string, close: string) => `${open}\n\n${content}\n\n${close}`);
}

function markdown(head: string[], rows: string[][]): string {
  return [head, head.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}
