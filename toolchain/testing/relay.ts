/** Two threads that take turns, as coroutines do. Each calls the other's functions, and serves calls while it waits. */
import { type MessagePort, receiveMessageOnPort } from "node:worker_threads";

export interface RelayEnd {
  port: MessagePort;
  /** Its one word is the side whose turn it is. */
  turn: Int32Array;
  side: 0 | 1;
}

// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type Handlers = Record<string, (...args: any[]) => unknown>;

type Message =
  | [kind: "tell" | "ask", name: string, args: unknown[]]
  | [kind: "answer", value: unknown]
  | [kind: "error", error: unknown];

export class Relay {
  private outbox: Message[] = [];

  constructor(
    private readonly end: RelayEnd,
    private readonly handlers: Handlers,
  ) {}

  /** The call is made as the other side's next turn begins. */
  tell(name: string, ...args: unknown[]): void {
    this.outbox.push(["tell", name, args]);
  }

  ask<Answer>(name: string, ...args: unknown[]): Answer {
    this.outbox.push(["ask", name, args]);
    for (;;) {
      const reply = this.pass();
      if (reply?.[0] === "error") throw reply[1];
      if (reply) return reply[1] as Answer;
    }
  }

  /** Lets the other side have turns until `isDone`. */
  waitUntil(isDone: () => boolean): void {
    while (!isDone()) this.pass();
  }

  private pass(): Message | undefined {
    const { port, turn, side } = this.end;
    port.postMessage(this.outbox);
    this.outbox = [];
    Atomics.store(turn, 0, 1 - side);
    Atomics.notify(turn, 0);
    return this.awaitTurn();
  }

  /** Serves what the other side has sent, and returns its reply, if there is one. The side that does not begin calls this first. */
  awaitTurn(): Message | undefined {
    const { port, turn, side } = this.end;
    while (Atomics.load(turn, 0) !== side) Atomics.wait(turn, 0, 1 - side);
    for (const message of receiveMessageOnPort(port)!.message as Message[]) {
      if (message[0] === "tell") this.handlers[message[1]](...message[2]);
      else if (message[0] === "ask") this.answer(message[1], message[2]);
      else return message;
    }
    return undefined;
  }

  private answer(name: string, args: unknown[]): void {
    try {
      const value = this.handlers[name](...args);
      this.outbox.push(["answer", value]);
    } catch (error) {
      this.outbox.push(["error", error]);
    }
  }
}
