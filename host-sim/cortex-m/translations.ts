/** Finds the translation for an address, and makes sure that it is of the bytes that are there now. */
import type { Memory } from "./memory";
import { type BlockFunction, translate, type Translation } from "./translate";

const PAGE_BITS = 10;
const PAGE_MASK = (1 << PAGE_BITS) - 1;
/** A few programs at one address can take turns without being translated again. */
const VERSIONS_KEPT = 4;

/** Shared by all cores of one kind, so that a second boot starts with code that V8 has already optimised. */
const shared = new Map<string, Map<number, Translation[]>>();

export class Translations {
  private readonly known: Map<number, Translation[]>;
  /** By page and halfword, for the flash and then for its alias. These need no check until the flash changes. */
  private readonly inFlash: ((BlockFunction | undefined)[] | undefined)[];
  private readonly flashPagesRead = new Set<number>();
  private readonly watches = new Map<number, () => void>();
  private readonly outsideFlash: number;
  private readonly flashStart: number;
  private readonly flashBytes: number;

  constructor(
    private readonly memory: Memory,
    private readonly singleStep: boolean,
  ) {
    const kind = `${memory.ram.length} ${memory.flashStart} ${memory.flash.length} ${singleStep}`;
    if (!shared.has(kind)) shared.set(kind, new Map());
    this.known = shared.get(kind)!;
    this.flashStart = memory.flashStart;
    this.flashBytes = memory.flash.length;
    this.inFlash = new Array((2 * this.flashBytes) >> PAGE_BITS).fill(undefined);
    this.outsideFlash = this.flashBytes ? ~(this.flashStart | (this.flashBytes - 2)) : -1;
  }

  /** Undefined where there is no code to run. */
  at(pc: number): BlockFunction | undefined {
    if (pc & this.outsideFlash) return this.find(pc)?.run;
    return this.inFlash[this.pageOf(pc)]?.[(pc & PAGE_MASK) >> 1] ?? this.findInFlash(pc);
  }

  watch(address: number, onEntry: () => void): void {
    this.watches.set(address, onEntry);
    this.inFlash.fill(undefined);
  }

  flashChanged(offset: number, bytes: number): void {
    for (let page = offset >> PAGE_BITS; page <= (offset + bytes - 1) >> PAGE_BITS; page++) {
      if (!this.flashPagesRead.has(page)) continue;
      this.inFlash.fill(undefined);
      this.flashPagesRead.clear();
    }
  }

  private pageOf(pc: number): number {
    return (pc & this.flashStart ? pc ^ this.flashStart : pc + this.flashBytes) >> PAGE_BITS;
  }

  private findInFlash(pc: number): BlockFunction | undefined {
    const translation = this.find(pc);
    if (!translation) return undefined;
    for (const address of translation.addresses)
      this.flashPagesRead.add(this.memory.flashOffset(address) >> PAGE_BITS);
    const page = (this.inFlash[this.pageOf(pc)] ??= new Array(1 << (PAGE_BITS - 1)).fill(undefined));
    const { run } = translation;
    const onEntry = this.watches.get(pc);
    return (page[(pc & PAGE_MASK) >> 1] = onEntry ? after(onEntry, run) : run);
  }

  /** Code in RAM is compared on every entry, which spares every store a test for code. */
  private find(pc: number): Translation | undefined {
    const versions = this.known.get(pc) ?? [];
    for (const version of versions) if (this.isCurrent(version) && !this.passesWatch(version)) return version;
    if (pc & 1 || this.memory.read(pc, 2) === undefined) return undefined;
    const translation = translate(this.memory, pc, (next) => this.singleStep || this.watches.has(next));
    this.known.set(pc, [translation, ...versions.slice(0, VERSIONS_KEPT - 1)]);
    return translation;
  }

  private passesWatch({ addresses }: Translation): boolean {
    if (this.watches.size === 0 || !this.memory.isFlash(addresses[0])) return false;
    return addresses.some((address) => address !== addresses[0] && this.watches.has(address));
  }

  private isCurrent({ addresses, halfwords }: Translation): boolean {
    for (let index = 0; index < addresses.length; index++)
      if (this.memory.read(addresses[index], 2) !== halfwords[index]) return false;
    return true;
  }
}

function after(action: () => void, run: BlockFunction): BlockFunction {
  return (core) => {
    action();
    return run(core);
  };
}
