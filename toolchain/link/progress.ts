import { SingleBar } from "cli-progress";
import type { OnProgress } from "./storage";

/** Shows a transfer on standard error: as a bar on a terminal, and as a line for each quarter in a pipe. */
export async function withProgress<Result>(
  transfer: (onProgress: OnProgress) => Promise<Result>,
  verb = "Uploading",
): Promise<Result> {
  const bar = new SingleBar({
    format: `${verb} [{bar}] {value} of {total} bytes`,
    barsize: 30,
    linewrap: true,
  });
  let shownQuarters: number | undefined;
  try {
    return await transfer((sentBytes, totalBytes) => {
      const quarters = Math.floor((4 * sentBytes) / totalBytes);
      if (process.stderr.isTTY) {
        if (!bar.isActive) bar.start(totalBytes, 0);
        bar.update(sentBytes);
        if (sentBytes === totalBytes) bar.stop();
      } else if (quarters !== shownQuarters) console.error(`${verb}: ${sentBytes} of ${totalBytes} bytes`);
      shownQuarters = quarters;
    });
  } finally {
    bar.stop();
  }
}
