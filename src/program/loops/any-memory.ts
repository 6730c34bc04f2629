import { constant, register } from "../expression.js";
import { isAccess, type Instruction } from "../instruction.js";
import { rewriteCode } from "../passes/rewrite.js";
import type { Program } from "../program.js";
import { addressValue, extend, type Value } from "../value.js";
import { accessConstants } from "./constants.js";

/**
 * The program with a memory that, under no model, can give each read all that it gives in any run of any length: one of
 * the constants if only constants are stored at its address, and else anything. One more thread supplies them.
 */
export function withAnyMemory(program: Program): Program {
  const known = program.threads.map(accessConstants);
  const writes = program.threads.flatMap(({ code }, thread) =>
    code.flatMap((at, pc) =>
      isAccess(at) && at.kind !== "load" ? [{ ...known[thread]![pc], width: at.width }] : [],
    ),
  );
  const isListed = (address: Value | undefined): boolean =>
    address !== undefined &&
    writes.every(
      (write) => write.address !== undefined && (write.address !== address || write.value !== undefined),
    );

  const origin = { text: "" };
  const locations = [...program.locations];
  const supply = writes.flatMap(({ address, value, width = 8 }): Instruction[] =>
    isListed(address)
      ? [
          {
            kind: "store",
            address: constant(address!),
            value: constant(extend(value!, width, true) ?? 0n),
            origin,
          },
        ]
      : [],
  );
  const threads = program.threads.map((thread, index) => ({
    ...thread,
    code: rewriteCode(thread.code, (at, pc) => {
      if ((at.kind !== "load" && at.kind !== "rmw") || isListed(known[index]![pc]?.address)) return [at];
      // With no model to forbid it, a load that reads its own copy reads any value.
      const address = constant(addressValue(locations.push(`$any${locations.length}`) - 1));
      supply.push(
        { kind: "load", target: "$any", address, origin },
        { kind: "store", address, value: register("$any"), origin },
      );
      return at.kind === "load" && at.reserves
        ? [at, { ...at, address, reserves: false }]
        : [{ ...at, address }];
    }),
  }));
  return { ...program, locations, threads: [...threads, { number: -1, registers: new Map(), code: supply }] };
}
