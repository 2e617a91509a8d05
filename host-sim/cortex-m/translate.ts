/** Turns a run of Thumb instructions into one JavaScript function. */
import { Block } from "./block";
import type { Core } from "./core";
import { hex } from "./fault";
import * as arithmetic from "./instructions/arithmetic";
import { CONTROL } from "./instructions/control";
import { DATA } from "./instructions/data";
import { decoder } from "./instructions/encoding";
import { FLOAT } from "./instructions/float";
import { MULTIPLY } from "./instructions/multiply";
import { NARROW } from "./instructions/narrow";
import { TRANSFERS } from "./instructions/transfers";
import type { Memory } from "./memory";

/** An interrupt waits for the block's end, so this bounds its latency: under a microsecond at 84 MHz. */
const LONGEST_BLOCK = 32;
const FIRST_WIDE = 0xe800;

const decodeNarrow = decoder(NARROW);
const decodeWide = decoder([...CONTROL, ...TRANSFERS, ...DATA, ...MULTIPLY, ...FLOAT]);

/** Runs the block, takes its instructions off the budget, and returns the address of the next. */
export type BlockFunction = (core: Core) => number;

export interface Translation {
  run: BlockFunction;
  /** What it was made from. */
  addresses: number[];
  halfwords: number[];
}

export function translate(
  memory: Memory,
  entry: number,
  endsBefore: (address: number) => boolean,
): Translation {
  const block = new Block(memory, entry);
  const isFull = (): boolean =>
    block.instructions >= LONGEST_BLOCK || block.endsSoon || endsBefore(block.next);
  // An IT block is never split, so its state needs no place in the core.
  do translateInstruction(block);
  while (!block.ended && (block.conditions.length > 0 || !isFull()));
  const run = new Function("help", block.finish())(arithmetic) as BlockFunction;
  return { run, addresses: block.addresses, halfwords: block.halfwords };
}

function translateInstruction(block: Block): void {
  const first = block.fetch(block.next);
  const wide = first !== undefined && first >= FIRST_WIDE;
  const second = wide ? block.fetch(block.next + 2) : 0;
  block.begin(wide ? 4 : 2);
  if (first === undefined || second === undefined) return block.fault("the code runs off the end of memory");
  const word = wide ? (first << 16) | second : first;
  const emit = (): void => {
    if (!(wide ? decodeWide : decodeNarrow)(block, word))
      block.fault(`an undefined instruction, ${hex(word)}`);
  };
  const condition = block.conditions.shift();
  block.inItBlock = condition !== undefined;
  if (condition === undefined) emit();
  else block.when(block.condition(condition), emit);
}
