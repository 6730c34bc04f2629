import type { Reading } from "../../litmus/dialect.js";
import { fitsIn } from "../../litmus/types.js";
import { formatValue, type Width } from "../../program/value.js";
import { plural } from "../../text/words.js";
import type { Destination, MemoryOperand, Operand, ReadOperand } from "./operands.js";
import type { RegisterFile, RegisterOperand } from "./registers.js";
import type { Update } from "./semantics.js";

/** What sets AT&T's notation for 64 bits apart from Intel's for 32. */
export interface Syntax {
  readonly registers: RegisterFile;
  readonly readOperand: ReadOperand;
  readonly destinationLast: boolean;
}

/** The operands of one instruction, destination first, with the checks that an assembler makes. */
export class Statement {
  private readonly operands: Operand[] = [];
  private readonly offsets: number[] = [];

  constructor(
    readonly reading: Reading,
    readonly syntax: Syntax,
    private readonly mnemonic: { readonly offset: number; readonly width?: Width; readonly locked: boolean },
    [fewest, most]: readonly [number, number],
  ) {
    const { scanner } = reading;
    while (this.count < fewest || (this.count < most && scanner.is(","))) {
      if (this.count > 0) scanner.expect(",");
      this.offsets.push(scanner.start);
      this.operands.push(syntax.readOperand(reading, syntax.registers));
    }
    if (syntax.destinationLast) for (const list of [this.offsets, this.operands]) list.reverse();
    const inMemory = this.operands.filter(({ kind }) => kind === "memory").length;
    if (inMemory > 1) throw scanner.error("only one operand may be in memory", Math.max(...this.offsets));
    if (mnemonic.locked && inMemory === 0)
      throw scanner.error("lock needs an operand in memory", mnemonic.offset);
  }

  get count(): number {
    return this.operands.length;
  }

  operand(index: number): Operand {
    return this.operands[index]!;
  }

  destination(index: number = 0): Destination {
    const operand = this.operand(index);
    return operand.kind === "immediate" ? this.refuse(index, this.constantHint()) : operand;
  }

  private constantHint(): string {
    const order = this.syntax.destinationLast ? "last" : "first";
    return `expected a register or memory; the destination comes ${order} in this dialect`;
  }

  register(index: number): RegisterOperand {
    const operand = this.operand(index);
    return operand.kind === "register" ? operand : this.refuse(index, "expected a register");
  }

  memory(index: number): MemoryOperand {
    const operand = this.operand(index);
    return operand.kind === "memory" ? operand : this.refuse(index, "expected an address");
  }

  /** The first `sized` operands must have the same size. */
  update(sized: number = this.count): Update {
    const destination = this.mnemonic.locked ? this.memory(0) : this.destination();
    return { destination, width: this.width(sized), locked: this.mnemonic.locked };
  }

  /** The size that the suffix and the first `count` operands agree on. If none gives one it is 4, as in assemblers. */
  width(count: number = this.count): Width {
    const operands = this.operands.slice(0, count);
    const widths = operands.map((operand) => (operand.kind === "immediate" ? undefined : operand.width));
    const width = this.mnemonic.width ?? widths.find(Boolean) ?? 4;
    operands.forEach((operand, index) => {
      if ((widths[index] ?? width) !== width) {
        this.refuse(
          index,
          `this operand has ${plural(widths[index]!, "byte")}, but the instruction works on ${width}`,
        );
      }
      if (operand.kind === "immediate" && !fitsIn(operand.value, width)) {
        const written = formatValue(operand.value, this.reading.locations.names);
        this.refuse(index, `${written} does not fit in ${8 * width} bits`);
      }
    });
    return width;
  }

  refuse(index: number, problem: string): never {
    throw this.reading.scanner.error(problem, this.offsets[index]);
  }
}
