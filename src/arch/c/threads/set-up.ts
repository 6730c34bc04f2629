import { evaluate, registersIn, type Expression } from "../../../program/expression.js";
import { OLD_VALUE } from "../../../program/instruction.js";
import type { Value } from "../../../program/value.js";
import type { PlacedAction, Step } from "../lower/code.js";
import type { Unit } from "../lower/unit.js";
import { orderIn } from "../vocabulary.js";
import { Footprint, Reach, type IsExposed } from "./footprint.js";

type Access = PlacedAction & { kind: "load" | "store" | "rmw" };

/**
 * The part of `main` that is carried out while the file is read, so that its stores become initial values.
 * That is sound for a cell that nothing before can touch, neither a thread that runs already nor the code that is left
 * of `main`, because all that comes later is ordered after the access.
 */
export class SetUp {
  /** `undefined` for a register that only a run can tell. */
  registers: Map<string, Value | undefined>;
  memory = new Map<Value, Value>();
  /** What is left of `main` for a run to do. */
  readonly rest: Step[] = [];
  /** The rest has something that a new thread must come after. */
  isOrdered = false;
  /** The rest may return from `main`. */
  mayHaveLeft = false;
  private readonly ofThreads = { accessed: new Reach(), written: new Reach() };
  private ofRest: Footprint | undefined;
  private knowsHandles = true;
  private restReadsHandles = false;

  constructor(
    private readonly unit: Unit,
    initial: ReadonlyMap<string, Value>,
    private readonly isExposed: IsExposed,
    /** Only what leads to the threads is carried out. */
    readonly keepsWork: boolean,
  ) {
    this.registers = new Map(initial);
  }

  register(name: string): Value | undefined {
    return this.registers.has(name) ? this.registers.get(name) : 0n;
  }

  valueOf(expression: Expression, old?: Value): Value | undefined {
    const valueOf = (name: string): Value | undefined => (name === OLD_VALUE ? old : this.register(name));
    const isKnown = registersIn(expression).every((name) => valueOf(name) !== undefined);
    return isKnown ? evaluate(expression, (name) => valueOf(name)!) : undefined;
  }

  started({ accessed, written }: Footprint): void {
    this.ofThreads.accessed.add(accessed);
    this.ofThreads.written.add(written);
  }

  leave(step: Step): void {
    this.rest.push(step);
    if (step.kind === "label") return;
    if ("target" in step && step.target) this.registers.set(step.target, undefined);
    this.isOrdered ||= step.kind !== "assign" && step.kind !== "create";
    if (!("address" in step)) return;
    this.ofRest = undefined;
    if (step.isHandle && step.kind !== "load") this.knowsHandles = false;
    else if (step.isHandle) this.restReadsHandles = true;
  }

  /** Gives the means to take back what is carried out from now on. */
  checkpoint(): () => void {
    const [registers, memory] = [new Map(this.registers), new Map(this.memory)];
    return () => Object.assign(this, { registers, memory });
  }

  /** Carries out an assignment, an access or a fence, and tells if it could. */
  carryOut(step: PlacedAction): boolean {
    if (step.kind === "fence") return !this.isOrdered;
    if (step.kind === "load" || step.kind === "store" || step.kind === "rmw") return this.access(step);
    const value = step.kind === "assign" ? this.valueOf(step.value) : undefined;
    if (step.kind === "assign" && value !== undefined) this.registers.set(step.target, value);
    return value !== undefined;
  }

  private access(step: Access): boolean {
    const address = this.valueOf(step.address);
    if (address === undefined || !this.isPrivate(step, address)) return false;
    const old = this.memory.get(address) ?? this.unit.memory.get(address) ?? 0n;
    if (step.kind !== "load") {
      const writes = step.kind === "rmw" && step.condition ? this.valueOf(step.condition, old) : 1n;
      const value = writes === 0n ? old : this.valueOf(step.value, old);
      if (writes === undefined || value === undefined) return false;
      this.memory.set(address, value);
    }
    if (step.kind !== "store" && step.target) this.registers.set(step.target, old);
    return true;
  }

  private isPrivate(step: Access, address: Value): boolean {
    // A bad address is left for a run to report.
    if (!this.unit.holds(address)) return false;
    if (step.kind !== "load" && this.mayHaveLeft) return false;
    this.ofRest ??= new Footprint(this.rest);
    // No thread accesses a pthread_t, but the rest of main may still have to read the old one.
    if (step.isHandle)
      return (
        this.knowsHandles &&
        (step.kind === "load" ||
          !this.restReadsHandles ||
          !this.ofRest.accessed.covers(address, this.isExposed))
      );
    // Whatever its cell, an access with an order also orders the others around it.
    const orders = [step.tags, step.kind === "rmw" ? step.failedTags : []].map(
      (tags) => orderIn(tags) ?? "relaxed",
    );
    if (this.isOrdered && orders.some((order) => order !== "relaxed")) return false;
    const conflicts = step.kind === "load" ? "written" : "accessed";
    return ![this.ofThreads, this.ofRest].some((others) => others[conflicts].covers(address, this.isExposed));
  }
}
