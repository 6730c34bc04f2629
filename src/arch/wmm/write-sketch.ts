import { freshValues, locationName, type Draft } from "../../litmus/draft.js";
import { formatTable } from "../../text/thread-table.js";
import { isAccessOp, locationsOf, type AccessOp, type Op, type Sketch } from "../../program/sketch.js";

/** Lines to put before and after an instruction. */
export type Wrap = (
  op: Op,
  index: number,
  ops: readonly Op[],
) => { before?: readonly string[]; after?: readonly string[] };

export function writeWmm(sketch: Sketch, wrap: Wrap = () => ({})): Draft {
  const fresh = freshValues();
  const locations = locationsOf(sketch);
  const registers: string[] = [];
  const cells = new Set<string>();

  const columns = sketch.map((ops, thread) => {
    const labels = new Map<number, string>();
    const label = (index: number): string => labels.set(index, `L${thread}${index}`).get(index)!;
    let latest = { register: "", index: 0 };

    const accessText = (op: AccessOp, index: number): string => {
      const { kind, location } = op;
      const { register } = latest;
      const name = locationName(location);
      const other = locationName((location + 1) % locations.length);
      const addresses = {
        dependent: `(${name} + ${register} - ${register})`,
        offset: `(${name} + (${register} & 1))`,
        chosen: `(${register} ? ${name} : ${other})`,
      };
      const operands = [op.address ? addresses[op.address] : name];
      if (kind !== "Ld") {
        const value = fresh(location);
        const values = {
          dependent: `(${value} + ${register} - ${register})`,
          computed: `(${register} + ${value})`,
          copied: register,
        };
        if (kind === "Cas") operands.push(String((op.flavour ?? 0) % 2));
        operands.push(op.value ? values[op.value] : String(value));
        cells.add(name);
      }
      if (kind === "St") return `St ${operands.join(" ")}`;
      latest = { register: `r${registers.length + 1}`, index };
      registers.push(`${thread}:${latest.register}`);
      return `${latest.register} = ${kind} ${operands.join(" ")}`;
    };

    const lines = ops.map((op, index) => {
      const { before = [], after = [] } = wrap(op, index, ops);
      if (op.kind !== "branch")
        return [...before, isAccessOp(op) ? accessText(op, index) : op.kind, ...after];
      const to = { idle: index + 1, skip: index + 2, exit: ops.length, spin: latest.index }[op.form];
      return [
        ...before,
        `if (${latest.register} == 0) ${to < ops.length ? `goto ${label(to)}` : "exit"}`,
        ...after,
      ];
    });
    for (const [index, name] of labels) lines[index]![0] = `${name}: ${lines[index]![0]}`;
    return [`P${thread}`, ...lines.flat()];
  });
  return draftOf(columns, [...registers, ...[...cells].sort()]);
}

/** Each column is a thread's heading and then its instructions. */
export function draftOf(columns: readonly (readonly string[])[], observed: readonly string[]): Draft {
  return { dialect: "WMM", body: ["{ }", ...formatTable(columns)].join("\n"), observed };
}
