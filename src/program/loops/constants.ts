import isEqual from "fast-deep-equal";
import { registersIn, type Expression } from "../expression.js";
import { isAccess, OLD_VALUE, targetOf, type Instruction } from "../instruction.js";
import { applyOperator } from "../operators.js";
import type { Thread } from "../program.js";
import { extend, type Value } from "../value.js";

/** The registers whose value at some point does not depend on memory. */
export type Constants = ReadonlyMap<string, Value>;

/** Control passes to `to` with these constants. */
export interface Arrival {
  readonly to: number;
  readonly constants: Constants;
}

export function constantValue(expression: Expression, constants: Constants): Value | undefined {
  switch (expression.kind) {
    case "constant":
      return expression.value;
    case "register":
      return constants.get(expression.name);
    case "extend": {
      const operand = constantValue(expression.operand, constants);
      return operand === undefined ? undefined : extend(operand, expression.width, expression.signed);
    }
    case "select": {
      const condition = constantValue(expression.condition, constants);
      if (condition === undefined) return undefined;
      return constantValue(condition === 0n ? expression.otherwise : expression.then, constants);
    }
    case "binary": {
      const { operator } = expression;
      // The usual way to clear a register.
      if ((operator === "xor" || operator === "sub") && isEqual(expression.left, expression.right)) return 0n;
      const [left, right] = [
        constantValue(expression.left, constants),
        constantValue(expression.right, constants),
      ];
      return left === undefined || right === undefined ? undefined : applyOperator(operator, left, right);
    }
  }
}

/** Constant propagation through one thread, for the registers that some expressions are computed from. */
export class ConstantFlow {
  private readonly code: readonly Instruction[];
  private readonly followed: ReadonlySet<string>;
  readonly start: Arrival;

  constructor({ code, registers }: Thread, wanted: readonly Expression[]) {
    const followed = new Set(wanted.flatMap(registersIn));
    const inputs = new Map<string, Set<string>>();
    for (const at of code) {
      if (at.kind === "assign")
        inputs.set(at.target, new Set([...(inputs.get(at.target) ?? []), ...registersIn(at.value)]));
    }
    for (const name of followed) for (const input of inputs.get(name) ?? []) followed.add(input);
    this.code = code;
    this.followed = followed;
    this.start = {
      to: 0,
      constants: new Map([...followed].map((name) => [name, registers.get(name) ?? 0n])),
    };
  }

  /** The constants before each instruction that is reached from the arrivals, along the steps that `follows` accepts. */
  spread(
    arrivals: readonly Arrival[],
    follows: (from: number, to: number) => boolean = () => true,
  ): Map<number, Constants> {
    const before = new Map<number, Constants>();
    const pending = new Set<number>();
    const arrive = ({ to, constants }: Arrival): void => {
      const known = before.get(to);
      const common = known
        ? new Map([...known].filter(([name, value]) => constants.get(name) === value))
        : constants;
      if (known?.size === common.size) return;
      before.set(to, common);
      pending.add(to);
    };
    arrivals.forEach(arrive);
    for (const pc of pending) {
      pending.delete(pc);
      for (const next of this.stepsFrom(pc, before.get(pc)!)) if (follows(pc, next.to)) arrive(next);
    }
    return before;
  }

  stepsFrom(pc: number, constants: Constants): Arrival[] {
    const instruction = this.code[pc];
    if (!instruction) return [];
    if (instruction.kind === "jump") {
      const taken = instruction.condition ? constantValue(instruction.condition, constants) : 1n;
      const targets =
        taken === undefined ? [pc + 1, instruction.to] : [taken === 0n ? pc + 1 : instruction.to];
      return targets.map((to) => ({ to, constants }));
    }
    const target = targetOf(instruction);
    let after = constants;
    if (target !== undefined && this.followed.has(target)) {
      const value = instruction.kind === "assign" ? constantValue(instruction.value, constants) : undefined;
      const changed = (after = new Map(constants));
      if (value === undefined) changed.delete(target);
      else changed.set(target, value);
    }
    return [pc + 1, ...(instruction.kind === "mayFail" ? [instruction.to] : [])].map((to) => ({
      to,
      constants: after,
    }));
  }
}

/** For each access of the thread, its address and the value that it stores, as far as they do not depend on memory. */
export function accessConstants(thread: Thread): ({ address?: Value; value?: Value } | undefined)[] {
  const operands = thread.code
    .filter(isAccess)
    .flatMap((at) => ("value" in at ? [at.address, at.value] : [at.address]));
  const flow = new ConstantFlow(thread, operands);
  const before = flow.spread([flow.start]);
  return thread.code.map((at, pc) => {
    if (!isAccess(at)) return undefined;
    const constants = new Map(before.get(pc));
    constants.delete(OLD_VALUE);
    return {
      address: constantValue(at.address, constants),
      value: "value" in at ? constantValue(at.value, constants) : undefined,
    };
  });
}
