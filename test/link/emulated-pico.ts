import { liveBoard } from "../support/live-board";
import { Cable } from "./cable";

/** The emulated Pico in real time, behind a cable that can be pulled, with Storage that outlasts its power. */
export class EmulatedPico {
  readonly cable;
  private readonly board = liveBoard((bytes) => this.cable.send(bytes));

  constructor(kind) {
    this.cable = new Cable(kind);
    this.cable.onData = (bytes) => this.board.write(bytes);
  }

  powerOn() {
    this.board.powerOn();
  }

  powerOff() {
    return this.board.powerOff();
  }

  async powerCycle() {
    await this.powerOff();
    this.powerOn();
  }
}
