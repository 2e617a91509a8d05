/** The plain arrays that compiled code keeps in its own memory. */
import type { int } from "../../../hal/int";
import { load32, store32 } from "../../../hal/machine";
import * as js from "../../../hal/native/interpreter";
import { CAPACITY, DATA, LENGTH, ROOM } from "./descriptors";
import { NO_ROOM } from "./faults";
import { roomHook } from "./provided";
import { checked, fail } from "./values";

/** No board has room for more. */
const MOST_ITEMS = 0xffff;
const SPARE_ITEMS = 4;

/** Makes `index` its last. The items between are undefined: 0, and then `tag` if they have a second word. */
export function lengthen(list: int, index: int, bytesEach: int, tag: int): void {
  if (index >>> 0 > MOST_ITEMS) fail(NO_ROOM);
  const used = load32(list + LENGTH) * bytesEach;
  if (index >= load32(list + CAPACITY)) {
    const capacity = index + (index >> 1) + SPARE_ITEMS;
    const room = checked(js.call(roomHook(), js.newInteger(capacity * bytesEach + 4), 0));
    const data = js.takeInteger(js.call(roomHook(), js.lock(room), 0));
    checked(data ? 0 : room);
    if (!data) fail(NO_ROOM);
    for (let at = 0; at < used; at += 4) store32(data + at, load32(load32(list + DATA) + at));
    js.unlock(load32(list + ROOM));
    store32(list + ROOM, room);
    store32(list + DATA, data);
    store32(list + CAPACITY, capacity);
  }
  for (let at = used; at < index * bytesEach; at += 4)
    store32(load32(list + DATA) + at, at & (bytesEach - 4) ? tag : 0);
  store32(list + LENGTH, index + 1);
}
