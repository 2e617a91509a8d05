/// <reference lib="dom" />
/** The battery's life follows its three fields. */
import { batteryLife, batteryScope } from "../../../formats/units";
import { byId } from "./dom";

const FIELDS: [id: string, isValid: (value: number) => boolean, cure: string][] = [
  ["capacity", (value) => value > 0, "Give a capacity above 0 mAh."],
  ["volts", (value) => value > 0, "Give a voltage above 0 V."],
  ["extra", (value) => value >= 0, "Give a current of 0 mA or more."],
];

export function followBatteryFields(): void {
  for (const [id] of FIELDS) byId(id).addEventListener("input", showLife);
  // A browser may fill the fields in again after Back, with no event of theirs.
  addEventListener("pageshow", () => setTimeout(showLife));
}

function showLife(): void {
  const cures: string[] = [];
  const [milliampHours, volts, extraMilliamps] = FIELDS.map(([id, isValid, cure]) => {
    const field = byId<HTMLInputElement>(id);
    const isBlank = field.value === "" && !field.validity.badInput;
    const value = isBlank ? 0 : field.valueAsNumber;
    field.setAttribute("aria-invalid", String(!isValid(value)));
    if (!isValid(value)) cures.push(cure);
    return value;
  });
  const battery = { milliampHours, volts, extraMilliamps };
  const life = byId("battery-life");
  life.textContent = cures.length > 0 ? "" : batteryLife(battery, Number(life.dataset.watts));
  byId("battery-scope").textContent = cures.length > 0 ? "" : batteryScope(battery);
  byId("battery-fault").textContent = cures.join(" ");
}
