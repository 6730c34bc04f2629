import type { AccessInstruction } from "../instruction.js";

/** What can be taken out of an execution, as far as it is shown that the model then still allows it. */
export interface Rights {
  /** Loads, fences and branches. */
  dropsReads(): boolean;
  /** The write of this atomic, where it stores the value that it has read. */
  dropsIdleWrite(thread: number, pc: number): boolean;
  /** Whether `load` may read in the place of `read`: it asks for no order that the other does not give. */
  standsFor(read: AccessInstruction, load: AccessInstruction): boolean;
  /** The model looks at dependencies, so it matters where a register has its value from. */
  readonly seesDependencies: boolean;
}

export const NO_RIGHTS: Rights = {
  dropsReads: () => false,
  dropsIdleWrite: () => false,
  standsFor: () => false,
  seesDependencies: true,
};
