/// <reference lib="dom" />
import { lossReason } from "../reasons";
import type { Run } from "../logged-run";
import { whole } from "../../../formats/units";
import { byId, element, onClick } from "./dom";
import { revealLoss } from "./frame-detail";
import type { Survey } from "./survey";
import type { View } from "./view";

const PAGE_LENGTH = 25;

/** A task that never ends loses a job in every frame, so the list comes a page at a time. */
export function showLosses(run: Run, view: View, { losses, jobsReleasedAt }: Survey): void {
  let first = 0;
  const item = ({ row, index, releaseRow }: Survey["losses"][number]): HTMLElement => {
    const { released, stage } = jobsReleasedAt(releaseRow)[index];
    const button = element("button", "", `Frame ${whole(run.columns.frame[row])}`);
    button.addEventListener("click", () => {
      view.goTo(row);
      byId("timeline").scrollIntoView({ block: "start" });
      byId("frame-title").focus({ preventScroll: true });
      revealLoss();
    });
    return element("li", "", button, element("span", "", lossReason(released, index, stage)));
  };
  const turnTo = (position: number): void => {
    first = position;
    const page = losses.slice(first, first + PAGE_LENGTH);
    byId("losses").replaceChildren(...page.map(item));
    byId("loss-range").textContent =
      page.length > 0
        ? `${whole(first + 1)} to ${whole(first + page.length)} of ${whole(losses.length)}`
        : "No recorded job was lost.";
    byId<HTMLButtonElement>("earlier-losses").disabled = first === 0;
    byId<HTMLButtonElement>("later-losses").disabled = first + PAGE_LENGTH >= losses.length;
  };
  onClick("earlier-losses", () => turnTo(first - PAGE_LENGTH));
  onClick("later-losses", () => turnTo(first + PAGE_LENGTH));
  turnTo(0);
}
