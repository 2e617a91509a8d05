/** A run logs every frame. Machine code sends by DMA, which the emulator completes at once; the interpreter cannot. */
import { recordSeconds } from "../../formats/wire/frame-record";
import { capabilitiesOf } from "../../hal/description";
import type { AppSettings } from "../build/app-settings";
import { baudOf } from "../build/links";

const FAST_BAUD = 115_200;
/** Of a frame. A record grows with boosts and resumed jobs, and others go between. */
const MOST_SHARE = 0.4;
const RECORDS_NOTICE =
  'This run sends records in spite of telemetry: "off", since its results are made of them.';

export function withFastLink(given: AppSettings): AppSettings {
  const notices = given.telemetry === "off" ? [...(given.notices ?? []), RECORDS_NOTICE] : given.notices;
  const app: AppSettings = { ...given, telemetry: "on", keepsAllRecords: true, notices };
  const baud = baudOf(app);
  const fits = recordSeconds(app.tasks.length, baud) <= MOST_SHARE * app.frameSeconds;
  if (capabilitiesOf(app.board).sendsBesideJobs || fits || baud >= FAST_BAUD) return app;
  const notice = `This run's console is at ${FAST_BAUD} baud, since at the app's ${baud} a board may leave out some frames' records.`;
  return { ...app, baud: FAST_BAUD, notices: [...(app.notices ?? []), notice] };
}
