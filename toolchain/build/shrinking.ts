/** The settings that would make a bundle fit in Storage. Each is built before it is offered. */
import { whole } from "../../formats/units";
import type { AppSettings, Change } from "./app-settings";
import type { Bundle } from "./assemble";

/** What costs the user least comes first. */
const SAVINGS = [
  ["replan", "off"],
  ["overrun", "kill"],
  ["telemetry", "off"],
  ["deepSleep", "off"],
] as const;

/** A sentence. `variant` gives nothing for settings that do not fit, in Storage or in the frame. */
export async function describeShrinking(
  { policy, telemetry }: AppSettings,
  variant: (change: Change) => Promise<Bundle | undefined>,
): Promise<string> {
  let chosen = SAVINGS.filter(([name, value]) => ({ ...policy, telemetry })[name] !== value);
  const bundleWith = async (some: typeof chosen): Promise<Bundle | undefined> =>
    some.length > 0 ? variant(Object.fromEntries(some)) : undefined;
  let bundle = await bundleWith(chosen);
  if (!bundle) return "No setting makes it fit.";
  for (const saving of chosen.toReversed()) {
    const fewer = chosen.filter((each) => each !== saving);
    const found = await bundleWith(fewer);
    if (found) [chosen, bundle] = [fewer, found];
  }
  const settings = chosen.map(([name, value]) => `${name}: "${value}"`).join(" and ");
  return `It fits, at ${whole(bundle.stored.length)} bytes, with ${settings}.`;
}
