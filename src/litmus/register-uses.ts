import { assignedIn, isHiddenRegister, registersRead } from "../program/instruction.js";
import type { ThreadCode } from "./dialect.js";

/** Which thread mentions which register. */
export class RegisterUses {
  private readonly indices: ReadonlyMap<number, number>;
  private readonly names: Set<string>[];
  private readonly scanned = new Set<number>();
  private owners: Map<string, number[]> | undefined;

  constructor(readonly threads: readonly ThreadCode[]) {
    this.indices = new Map(threads.map(({ number }, index) => [number, index]));
    this.names = threads.map(({ code }) => new Set(assignedIn(code)));
  }

  indexOf(threadNumber: number): number | undefined {
    return this.indices.get(threadNumber);
  }

  /** Records a mention outside the code. */
  add(thread: number, register: string): void {
    if (this.owners && !this.names[thread]!.has(register)) this.addOwner(this.owners, thread, register);
    this.names[thread]!.add(register);
  }

  has(thread: number, register: string): boolean {
    return this.names[thread]!.has(register) || this.namesIn(thread).has(register);
  }

  /** Conditions nearly always name registers that are written, so the reads are only gathered on demand. */
  namesIn(thread: number): ReadonlySet<string> {
    const names = this.names[thread]!;
    if (!this.scanned.has(thread)) {
      this.scanned.add(thread);
      for (const name of this.threads[thread]!.code.flatMap(registersRead)) names.add(name);
      for (const name of names) if (isHiddenRegister(name)) names.delete(name);
    }
    return names;
  }

  threadsWith(register: string): readonly number[] {
    return this.allOwners().get(register) ?? [];
  }

  allNames(): Iterable<string> {
    return this.allOwners().keys();
  }

  private allOwners(): Map<string, number[]> {
    if (!this.owners) {
      this.owners = new Map();
      for (const thread of this.threads.keys()) {
        for (const register of this.namesIn(thread)) this.addOwner(this.owners, thread, register);
      }
    }
    return this.owners;
  }

  private addOwner(owners: Map<string, number[]>, thread: number, register: string): void {
    const known = owners.get(register);
    if (known) known.push(thread);
    else owners.set(register, [thread]);
  }
}
