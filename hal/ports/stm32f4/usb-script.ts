/** For the interpreted driver, which is linked with no port. */
import * as reg from "./registers";

declare function peek32(address: number): number;

/** Would a write to USB wait for a host that does not read? */
export function isUsbUnread(): boolean {
  const state = peek32(reg.USB_CONSOLE_ENDPOINT) & (reg.USB_ENDPOINT_ACTIVE | reg.USB_ENDPOINT_LOADED);
  return state !== reg.USB_ENDPOINT_ACTIVE;
}
