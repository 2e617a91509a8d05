/// <reference lib="dom" />
import { lossReason } from "../reasons";
import { frameAt, type Run, stageAt } from "../logged-run";
import { whole } from "../../../formats/units";
import { byId, element, onClick } from "./dom";
import type { Survey } from "./survey";
import type { View } from "./view";

const PAGE_LENGTH = 25;

/** A task that never ends loses a job in every frame, so the list comes a page at a time. */
export function showLosses(run: Run, view: View, losses: Survey["losses"]): void {
  let first = 0;
  const item = ({ row, index }: Survey["losses"][number]): HTMLElement => {
    const shown = frameAt(run, row);
    const button = element("button", "", `Frame ${whole(shown.frame)}`);
    button.addEventListener("click", () => {
      view.goTo(row);
      byId("timeline").scrollIntoView({ block: "center" });
    });
    return element("li", "", button, element("span", "", lossReason(shown, index, stageAt(run, row))));
  };
  const turnTo = (position: number): void => {
    first = position;
    const page = losses.slice(first, first + PAGE_LENGTH);
    byId("losses").replaceChildren(...page.map(item));
    byId("loss-range").textContent =
      page.length > 0
        ? `${whole(first + 1)} to ${whole(first + page.length)} of ${whole(losses.length)}`
        : "No job was lost.";
    byId<HTMLButtonElement>("earlier-losses").disabled = first === 0;
    byId<HTMLButtonElement>("later-losses").disabled = first + PAGE_LENGTH >= losses.length;
  };
  onClick("earlier-losses", () => turnTo(first - PAGE_LENGTH));
  onClick("later-losses", () => turnTo(first + PAGE_LENGTH));
  turnTo(0);
}
