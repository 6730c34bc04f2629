import type { ValueType } from "../../../litmus/dialect.js";
import { holdTheSame, INT, typeInSource } from "../../../litmus/types.js";
import type { AccessInstruction } from "../../../program/instruction.js";
import type { Layout } from "../../../program/layout.js";
import type { Program } from "../../../program/program.js";
import { addressValue, locationOf, type Value } from "../../../program/value.js";
import { InputError } from "../../../text/errors.js";
import { LIMITS } from "../../../text/limits.js";
import { addressesIn } from "../../expressions.js";

function* cellsIn(layout: Layout, start: number): Generator<[offset: number, type: ValueType]> {
  if (layout.kind === "scalar") yield [start, { width: layout.type.width, signed: layout.type.signed }];
  else if (layout.kind === "struct")
    for (const member of layout.members) yield* cellsIn(member.layout, start + member.offset);
  else
    for (let at = 0; at < layout.size; at += layout.element.size) yield* cellsIn(layout.element, start + at);
}

/** The types of a compiled program's cells. Its accesses have no sizes, and POWER's need them. */
export class Cells {
  /** Those that need a declaration, which is all but a lone `int`. */
  readonly declared = new Map<Value, ValueType>();
  /** Those of the cells that a computed address may lead to. */
  private readonly reachable: ValueType[];

  constructor(private readonly program: Program) {
    const { layouts = new Map<number, Layout>(), memory, threads } = program;
    for (const [location, layout] of layouts) {
      if (layout.kind === "scalar" && holdTheSame(layout.type, INT)) continue;
      for (const [offset, type] of cellsIn(layout, 0)) {
        this.declared.set(addressValue(location, BigInt(offset)), type);
        if (this.declared.size <= LIMITS.events) continue;
        throw new InputError(
          `${program.name} cannot be written for POWER: ${program.locations[location]} has no fixed size, or takes it past the limit of ${LIMITS.events} cells`,
        );
      }
    }
    const pointers = threads.flatMap(({ registers, code }) => [
      ...registers.values(),
      ...code.flatMap((at) => [
        ...("value" in at ? addressesIn(at.value) : []),
        ...("address" in at && at.address.kind !== "constant" ? addressesIn(at.address) : []),
      ]),
    ]);
    this.reachable = [...new Set([...memory.values(), ...pointers].map(locationOf))].flatMap((location) => {
      const layout = layouts.get(location);
      return layout ? Array.from(cellsIn(layout, 0), ([, type]) => type) : location < 0 ? [] : [INT];
    });
  }

  typeFor({ address, origin }: AccessInstruction): ValueType {
    if (address.kind === "constant") return typeInSource(this.program.layouts, address.value);
    const [type = INT, ...others] = this.reachable;
    if (others.every((other) => holdTheSame(type, other))) return type;
    throw new InputError(
      `"${origin.text}" cannot be written for POWER: it goes through a pointer, and those of this test lead to cells of several types`,
      origin.place,
    );
  }
}
