/** The error of `dvs run` against the emulated Pico, task by task. */
import { hasBoard } from "../harness/board";
import { predictions } from "../harness/prediction";
import { HELD_OUT } from "../harness/prediction-tasks";

export async function measure(): Promise<string[]> {
  if (!hasBoard) return ["Prediction of cycles: skipped, since it needs ESPRUINO_FIRMWARE."];
  const results = await predictions();
  const sizes = results.map(({ error }) => Math.abs(error)).sort((a, b) => a - b);
  const percent = (share: number): string => `${(share * 100).toFixed(1)}%`;
  const lines = Object.values(HELD_OUT)
    .flatMap(Object.keys)
    .map((name) => {
      const errors = results
        .filter(({ task }) => task === name)
        .map(({ overrun, error }) => `${overrun} ${percent(error).padStart(6)}`);
      return `  ${name.padEnd(20)} ${errors.join("   ")}`;
    });
  return [
    `Prediction of the emulated Pico's cycles, on ${results.length} jobs outside the fit: ` +
      `median error ${percent(sizes[sizes.length >> 1])}, worst ${percent(sizes.at(-1)!)}; ` +
      `${results.filter(({ sameAnswer }) => sameAnswer).length} gave the same answer.`,
    ...lines,
  ];
}
