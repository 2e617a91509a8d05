/** Random handlers, and so late starts and skipped frames, on top of `rate-scenarios.ts`. */
import fc from "fast-check";
import { neededSeconds } from "../../planner/rates";
import { anything, between, exactly, often } from "./arbitraries";
import { rateScenarios } from "./rate-scenarios";

/** The last frames have none, so that the log has caught up when the run ends. */
const FRAMES_WITH_HANDLERS = 28;
const ISOLATED = { delta: fc.constant(0), epsilon: fc.constant("off"), forget: fc.constant("off") };

/** What the first worst cases leave of a frame. With `beforeLongJobs`, the shares of those count as left too. */
export function spareSeconds(frameSeconds, request, beforeLongJobs = false) {
  const isLong = (task) => beforeLongJobs && request.rates?.every[task] > 1;
  const worstCycles = request.worstCycles.map((cycles, task) => (isLong(task) ? 0 : cycles));
  return frameSeconds - neededSeconds(request.board, worstCycles, request);
}

/**
 * In each frame, one handler or none falls due at a random time. It takes a `length` of what `unitSeconds` gives.
 * Half of the task sets have one rate, and a kernel that is built for that.
 */
export function handlerScenarios({
  unitSeconds,
  length = often(1, between(0, 1)),
  fixed = {},
  share = anything,
  at = between(0.001, 0.999),
}) {
  const tasks = rateScenarios({
    share,
    costly: true,
    stretch: between(1, 2),
    changes: fc.constant([]),
    fixed: { ...ISOLATED, ...fixed },
  });
  const draws = exactly(FRAMES_WITH_HANDLERS, fc.option(fc.tuple(at, length)));
  // Shrinking one of these takes minutes.
  return fc.noShrink(fc.tuple(tasks, draws, fc.boolean())).map(([scenario, drawn, hasOneRate]) => ({
    ...scenario,
    ...(hasOneRate && {
      hasOneRate,
      every: scenario.every.map(() => 1),
      offset: scenario.offset.map(() => 0),
    }),
    traits: { hasHandlers: true },
    handlersIn: (frameSeconds, request) =>
      drawn.flatMap((draw, frame) =>
        draw
          ? [
              {
                atSeconds: (frame + draw[0]) * frameSeconds,
                seconds: draw[1] * unitSeconds(frameSeconds, request),
              },
            ]
          : [],
      ),
  }));
}
