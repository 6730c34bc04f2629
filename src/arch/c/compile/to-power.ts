import { binary, register, renamed, ZERO, type Expression } from "../../../program/expression.js";
import { OLD_VALUE, type Instruction, type Operation, type Origin } from "../../../program/instruction.js";
import { BRANCH_TAGS } from "../../assembly-names.js";
import { isZero } from "../../expressions.js";
import { FENCES, RESERVED_TAGS } from "../../ppc/vocabulary.js";

export const POWER_PARTS = ["sync", "lwsync", "eieio", "isync", "cmp", "bc"] as const;

/** What the access has read, in a register that only a row's own instructions use. */
const READ = "$reserved";

type Inner = Operation & { readonly isInner?: true; readonly origin?: Origin };

/** A row of the mapping as POWER's instructions. `cmp` compares the value read with itself, and `bc` branches on that. */
export function onPower(parts: readonly string[], instruction: Instruction): Instruction[] {
  const { origin } = instruction;
  const code: Inner[] = [];
  const branch = (condition: Expression, over: number): void => {
    code.push({ kind: "jump", condition, tags: BRANCH_TAGS, to: code.length + 1 + over, isInner: true });
  };
  let read = ZERO;
  let compared = ZERO;
  for (const part of parts) {
    if (Object.hasOwn(FENCES, part))
      code.push({
        ...FENCES[part as keyof typeof FENCES],
        origin: { ...origin, text: `${part} [${origin.text}]` },
      });
    else if (part === "cmp") compared = binary("ne", read, read);
    else if (part === "bc") branch(compared, 0);
    else if (instruction.kind === "store")
      code.push({ kind: "store", address: instruction.address, value: instruction.value });
    else if (instruction.kind === "load") {
      const { address, target = READ } = instruction;
      code.push({ kind: "load", address, target });
      read = register(target);
    } else if (instruction.kind === "rmw") {
      // This is the last round of a loop on lwarx and stwcx., since those in which the store fails leave no trace.
      const { address, target, value, condition } = instruction;
      const ofRead = (expression: Expression): Expression => renamed(expression, OLD_VALUE, READ);
      code.push({ kind: "load", address, target: READ, reserves: true, tags: RESERVED_TAGS });
      if (condition) branch(isZero(ofRead(condition)), 1);
      code.push({ kind: "storeConditional", address, value: ofRead(value), tags: RESERVED_TAGS });
      read = register(READ);
      if (target !== undefined) code.push({ kind: "assign", target, value: read });
    }
  }
  return code.map((operation) => ({ origin, ...operation }));
}
