import { NEVER } from "../clock.js";
import { NONE, type MicroOp } from "../code/micro-op.js";
import type { Word } from "../code/word.js";

/** A source register of an instruction in flight. */
export class Operand {
  value: Word = 0;
  /** It is the value of a store, which issues without it to make its address known. */
  isData = false;
  /** Of such a value: the cycle from which it can be used. */
  readyAt = 0;
  /** The instruction that has yet to give the value. */
  producer: Entry | undefined = undefined;
  /** The next older operand that waits for the same one. */
  next: Operand | undefined = undefined;

  constructor(readonly entry: Entry) {}
}

/** An entry of the ROB. The objects are used again, so whoever keeps one beyond a cycle also keeps its `serial`. */
export class Entry {
  /** Never the same for two instructions, and `NONE` once it is squashed. */
  serial = NONE;
  /** Its place in program order. A squash frees the places from there on. */
  position = 0;
  pc = 0;
  /** The predictor's history before it. */
  history = 0;
  /** The position of the instruction that its target was renamed to before. */
  previousWriter = NONE;
  readonly a = new Operand(this);
  readonly b = new Operand(this);
  readonly c = new Operand(this);
  /** How many operands have no value yet, and the cycle from which the others can be used. */
  missing = 0;
  readyAt = 0;
  /** The youngest operand that waits for `result`. */
  consumers: Operand | undefined = undefined;
  hasIssued = false;
  /** `result` is known, and can be used from the cycle `doneAt`. For a store it is the value to write. */
  hasResult = false;
  result: Word = 0;
  doneAt = 0;
  /** It will end the run if it commits. */
  isFaulty = false;
  isPredictedTaken = false;

  /** Of an access that has issued: the physical address, and the number of its line. */
  address = NONE;
  line = NONE;
  /** Of a load: the position of the store that it has bypassed from, if that had not committed. */
  source = NONE;
  /** Of a load: the instruction that keeps it from issuing. */
  blocker: Entry | undefined = undefined;
  /** The cycle since which it has kept some load from issuing. */
  blocksSince = NEVER;
  /** Of a store that has committed early: when. Of an atomic: when it went to the cache. */
  sentAt = NONE;

  constructor(public op: MicroOp) {}
}
