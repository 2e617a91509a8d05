/** Clashes with the serial port that carries the console, and so the log. */
import { callsOf, type Finding, pinsOf, type Subject } from "./findings";

const BUS_PINS = ["scl", "sda", "sck", "miso", "mosi", "tx", "rx", "ck", "cts"];

export function checkLogPort({ file, app, uses, firmwares: [firmware] }: Subject): Finding[] {
  if (!firmware) return [];
  const { device, tx, rx } = firmware.console;
  if (!tx || !rx) {
    const text = `the console of the board ${app.board.name} is on no serial port, so baud has no effect. Leave it out.`;
    return app.baud ? [{ place: file, text }] : [];
  }
  const moves = callsOf(uses, /\.setConsole$/).filter(({ name }) => name !== `${device}.setConsole`);
  const hasOtherLink = firmware.builtIns.find(({ name }) => name === "USB" || name === "Bluetooth")?.name;
  const carries = `the console and the log${hasOtherLink ? `, unless ${hasOtherLink} is connected` : ""}`;
  if (moves.length > 0) {
    return moves
      .filter(
        ({ name, argument }) =>
          !name.startsWith(`${hasOtherLink}.`) && !argument(0).constants.includes(hasOtherLink ?? device),
      )
      .map(({ place }) => ({
        place,
        text: "the log and the commands of dvs go where the console goes, so this moves them too.",
      }));
  }

  const ofPort = callsOf(uses, new RegExp(`^${device}\\.(setup|unsetup|write|print|println|on|read|pipe)$`));
  const findings: Finding[] = ofPort.map(({ place }) => ({
    place,
    text: `${device} carries ${carries}. Give a device another port, and set the log's rate with the app's baud.`,
  }));
  const clash = (place: string, pin: string, why = ""): void => {
    if (![tx, rx].includes(pin) || ofPort.some((call) => call.place === place)) return;
    findings.push({ place, text: `${why}${tx} and ${rx} carry ${carries}. Use other pins.` });
  };
  for (const { name, place } of uses) clash(place, name);
  for (const { name, place, argument } of callsOf(uses, /^(SPI|I2C)\d\.setup$/)) {
    const given = BUS_PINS.map((role) => argument(0).field(role));
    for (const pin of given.flatMap((each) => pinsOf({ ...each, globals: [] }, firmware))) clash(place, pin);
    if (
      given.some(
        ({ varies, globals, constants }) =>
          varies || globals.length > 0 || constants.some((value) => value !== undefined),
      )
    )
      continue;
    // Given no pins, the firmware takes the first that can have each role.
    const [port] = name.split(".");
    const first = firmware.pins.find(({ roles }) => roles?.includes(`${port}.scl`));
    clash(place, first?.name ?? "", `given no pins, ${port} takes ${first?.name}, but `);
  }
  return findings;
}
