import type { Reading, ThreadCode } from "../../litmus/dialect.js";
import type { Scanner } from "../../litmus/scanner.js";
import { skipOperands, type CellCode } from "../../litmus/table.js";
import { ZERO } from "../../program/expression.js";
import { withoutUnreadFlags } from "../flags.js";
import { readAssembly, type Definition } from "../instruction-set.js";
import { CLEAR_MONITOR, withClearedMonitors } from "./accesses.js";
import { readBarrier, type Barriers } from "./barriers.js";

export const NO_MIXED_SIZES = "it is one mixed-size access to two cells";

/** For an instruction that changes nothing. It stays in the code, so that a repaired test still shows it. */
export const NO_EFFECT: CellCode = [{ kind: "assign", target: "$discarded", value: ZERO }];

export function readHint(scanner: Scanner): CellCode {
  skipOperands(scanner);
  return NO_EFFECT;
}

/** What AArch64 and ARMv7 spell alike. A thread that waits for an event may always wake. */
export function* commonInstructions(barriers: Barriers): Generator<Definition> {
  for (const mnemonic of ["DMB", "DSB", "ISB"])
    yield [mnemonic.toLowerCase(), (scanner) => [readBarrier(scanner, mnemonic, barriers)]];
  for (const hint of ["nop", "yield", "wfe", "wfi", "sev", "sevl"]) yield [hint, () => NO_EFFECT];
  yield ["clrex", () => [CLEAR_MONITOR]];
}

export function readThreads(reading: Reading, readInstruction: (reading: Reading) => CellCode): ThreadCode[] {
  return readAssembly(reading, readInstruction).map(withoutUnreadFlags).map(withClearedMonitors);
}
