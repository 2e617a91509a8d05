/** The kernel as machine code on the core, in the place of its source in a simulation. */
import { compileToThumb } from "../../compiler/subset";
import { Core } from "../../host-sim/cortex-m/core";
import { CALLS } from "./forwarding/host";
import { bitsOf, floatOf, load } from "./support";

const FORWARDING = "test/thumb/forwarding";
const PLAN_ADDRESS = 0x20010000;

export function compileKernel(policy, taskSet) {
  const links = { hal: `${FORWARDING}/hal.ts`, jobs: `${FORWARDING}/jobs.ts`, policy, taskSet };
  const code = compileToThumb(`${FORWARDING}/main.ts`, links, ["connect", "startKernel"]);
  const core = new Core({});
  const bytesAt = (address, count) =>
    Uint8Array.from({ length: count }, (_, at) => core.read(address + at, 1));
  const tableAt = (address) =>
    Array.from({ length: taskSet.taskCount }, (_, task) => floatOf(core.read(address + 4 * task)));
  let machine;

  function serviceOf({ hal, jobs }) {
    const given = () => floatOf(core.read(machine.addressOf("floats")));
    const give = (value) => core.write(machine.addressOf("floats"), bitsOf(value));
    // The real driver moves its epoch by whole frames, which a float cannot hold exactly.
    const onGrid = (seconds) => {
      const whole = Math.round(seconds / taskSet.frameSeconds) * taskSet.frameSeconds;
      return Math.abs(seconds - whole) <= Math.abs(seconds) * 1e-6 ? whole : seconds;
    };
    const services = {
      [CALLS.now]: () => give(hal.now()),
      [CALLS.lapCycles]: () => give(hal.lapCycles()),
      [CALLS.setSpeed]: (speed) => hal.setSpeed(speed),
      [CALLS.armTimeout]: (timeOut) => hal.armTimeout(given(), () => core.call(timeOut)),
      [CALLS.cancelTimeout]: () => hal.cancelTimeout(),
      [CALLS.idleUntil]: (speed, deep, wake) =>
        hal.idleUntil(onGrid(given()), speed, !!deep, (present) => core.call(wake, [present])),
      [CALLS.send]: (address, count) => hal.send(String.fromCharCode(...bytesAt(address, count))),
      [CALLS.sendWords]: (kind, address, count) =>
        hal.sendWords(Math.abs(kind), new Int32Array(bytesAt(address, 4 * count).buffer), count, kind < 0),
      [CALLS.isEventWaiting]: () => hal.isEventWaiting(),
      [CALLS.giveWay]: (wake) => hal.giveWay((present) => core.call(wake, [present])),
      [CALLS.whenHeld]: (held) =>
        hal.start(
          () => {},
          undefined,
          (isHeld) => core.call(held, [Number(isHeld)]),
        ),
      [CALLS.run]: (task, frame, resuming) => jobs.run(task, frame, !!resuming),
      [CALLS.requestStop]: () => jobs.requestStop(),
      [CALLS.withdrawStop]: () => jobs.withdrawStop(),
      [CALLS.discard]: (task) => jobs.discard(task),
      [CALLS.closeFrame]: () => jobs.closeFrame(),
    };
    give(1);
    return (call, ...values) => {
      const result = Number(services[call](...values) ?? 0);
      core.floats.fill(NaN, 0, 16);
      return result;
    };
  }

  return {
    start(parts) {
      machine = load(code, { core });
      machine.call("connect", core.trap(serviceOf(parts)));
      machine.call("startKernel");
      machine.freeStartUp();
    },
    offerPlan({ worstCycles, firstStep, steps }) {
      core.place(
        PLAN_ADDRESS,
        new Uint8Array(Float32Array.of(...worstCycles, ...firstStep, ...steps).buffer),
      );
      const starts = [0, worstCycles.length, worstCycles.length + firstStep.length];
      machine.call("offerPlan", ...starts.map((index) => PLAN_ADDRESS + 4 * index));
    },
    control: (task, frames) => machine.call("control", task, frames),
    worstCycles: () => tableAt(machine.call("worstCases")),
    reservedZone: (task, nextZone) => floatOf(machine.call("reservedZone", task, bitsOf(nextZone))),
    handlerSeconds: () => floatOf(machine.call("learnedHandlerSeconds")),
    isOverloaded: (task) => machine.call("isOverloaded", task) === 1,
  };
}
