/** What a model is known to rule out, so that an encoding may leave such executions out from the start. */
export interface Guarantees {
  /** No value comes out of thin air: dependencies and reads-from form no cycle. */
  readonly noThinAir: boolean;
  /** No such cycle stays within one address. */
  readonly noThinAirAtOneAddress: boolean;
  /** Those two also hold where a load of a C test reads a store that is unsequenced with it. */
  readonly coversUnsequencedReads?: boolean;
  /** The same as `noThinAir` for values and addresses, in a program whose read-modify-writes are each in one of these sets. */
  readonly noThinAirIfAtomicsIn?: readonly string[];
  /** No load reads a store that follows it in program order. */
  readonly noFutureReads: boolean;
  /** One thread's stores to an address reach memory in program order. */
  readonly storesInOrder: boolean;
  /** No load reads something older than its own thread's earlier store. */
  readonly ownStoresVisible: boolean;
  /** Whatever the other events do, a plain load has a store that it may read, and which one matters to none of them. */
  readonly loadsAreFree?: boolean;
}

export const NO_GUARANTEES: Guarantees = {
  noThinAir: false,
  noThinAirAtOneAddress: false,
  noFutureReads: false,
  storesInOrder: false,
  ownStoresVisible: false,
};
