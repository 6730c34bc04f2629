import { evaluate, registersIn, type Expression } from "../../../program/expression.js";
import { OLD_VALUE } from "../../../program/instruction.js";
import { isAddress, locationOf, type Value } from "../../../program/value.js";
import type { Step } from "../lower/code.js";
import { RESULT } from "../lower/pthreads.js";
import { setBy } from "../lower/steps.js";
import { ARGUMENT } from "./synchronise.js";

/** Stands for any location whose address can be loaded from memory. */
const LOADED = -1;
const NEVER_ADDRESSES = ["eq", "ne", "lt", "le", "gt", "ge", "ltu", "geu"];

/** Whether a location's address may be in memory at some time, so that any thread could come by it. */
export type IsExposed = (location: number) => boolean;

/** The cells that some code may access. */
export class Reach {
  readonly cells = new Set<Value>();
  readonly locations = new Set<number>();

  add(other: Reach): void {
    for (const cell of other.cells) this.cells.add(cell);
    for (const location of other.locations) this.locations.add(location);
  }

  covers(address: Value, isExposed: IsExposed): boolean {
    const location = locationOf(address);
    return (
      this.cells.has(address) ||
      this.locations.has(location) ||
      (this.locations.has(LOADED) && isExposed(location))
    );
  }
}

/** What a thread may do to memory in any run, whatever it reads. */
export class Footprint {
  readonly accessed = new Reach();
  readonly written = new Reach();
  /** The locations whose addresses it may store, or hand to another thread. */
  readonly exposed = new Set<number>();
  /** The registers that only ever get one value. */
  private readonly fixed = new Map<string, Value>();
  /** An argument that only a run knows has come through memory. */
  private readonly targets = new Map([OLD_VALUE, ARGUMENT].map((name) => [name, new Set([LOADED])]));

  constructor(steps: readonly Step[], initial: ReadonlyMap<string, Value> = new Map()) {
    this.findFixed(steps, initial);
    this.findTargets(steps, initial);
    for (const step of steps) {
      if ("value" in step && (step.kind !== "assign" || step.target === RESULT))
        for (const location of this.targetsOf(step.value)) this.exposed.add(location);
      if (!("address" in step)) continue;
      const address = this.valueOf(step.address);
      for (const reach of step.kind === "load" ? [this.accessed] : [this.accessed, this.written]) {
        if (address !== undefined) reach.cells.add(address);
        else for (const location of this.targetsOf(step.address)) reach.locations.add(location);
      }
    }
  }

  /** The value that an expression has in every run, if it has just one. */
  valueOf(expression: Expression): Value | undefined {
    const isFixed = registersIn(expression).every((name) => this.fixed.has(name));
    return isFixed ? evaluate(expression, (name) => this.fixed.get(name)!) : undefined;
  }

  private findFixed(steps: readonly Step[], initial: ReadonlyMap<string, Value>): void {
    const counts = new Map<string | undefined, number>();
    for (const name of [...initial.keys(), ...steps.map(setBy)])
      counts.set(name, (counts.get(name) ?? 0) + 1);
    for (const [name, value] of initial) if (counts.get(name) === 1) this.fixed.set(name, value);
    for (const step of steps) {
      if (step.kind !== "assign" || counts.get(step.target)! > 1) continue;
      const value = this.valueOf(step.value);
      if (value !== undefined) this.fixed.set(step.target, value);
    }
  }

  private findTargets(steps: readonly Step[], initial: ReadonlyMap<string, Value>): void {
    for (const [name, value] of initial)
      this.targets.set(name, new Set(isAddress(value) ? [locationOf(value)] : []));
    for (let grows = true; grows;) {
      grows = false;
      for (const step of steps) {
        const name = setBy(step);
        if (name === undefined) continue;
        const earlier = this.targets.get(name) ?? new Set();
        const all = new Set([
          ...earlier,
          ...(step.kind === "assign" ? this.targetsOf(step.value) : [LOADED]),
        ]);
        grows ||= all.size > earlier.size;
        this.targets.set(name, all);
      }
    }
  }

  /** The locations that a value may point into. */
  private targetsOf(expression: Expression): number[] {
    switch (expression.kind) {
      case "constant":
        return isAddress(expression.value) ? [locationOf(expression.value)] : [];
      case "register":
        return [...(this.targets.get(expression.name) ?? [])];
      case "extend":
        return this.targetsOf(expression.operand);
      case "select":
        return [...this.targetsOf(expression.then), ...this.targetsOf(expression.otherwise)];
      case "binary": {
        const { operator, left, right } = expression;
        const isScaled = operator === "mul" && right.kind === "constant" && right.value !== 1n;
        return isScaled || NEVER_ADDRESSES.includes(operator)
          ? []
          : [...this.targetsOf(left), ...this.targetsOf(right)];
      }
    }
  }
}
