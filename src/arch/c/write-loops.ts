import { freshValues, locationName, type Draft } from "../../litmus/draft.js";
import { isAccessOp, locationsOf, type AccessOp, type Op, type Sketch } from "../../program/sketch.js";
import { FENCE_ORDERS, ORDERS } from "./write-sketch.js";

/** More would make the unrolled program too slow to list. */
const MOST_LOOPS = 2;

/** What a loop is written from. */
interface Parts {
  /** Locals: one that the final state lists, a second that it may, and one that it does not. */
  readonly result: string;
  readonly extra: () => string;
  readonly scratch: () => string;
  readonly load: (turn?: number) => string;
  readonly update: (name: string, ...operands: string[]) => string;
  readonly failureOrder: string;
  /** The value at which a wait goes on waiting. */
  readonly unwanted: number;
  /** Takes the thread's next instruction into the loop. */
  readonly next: () => string;
}

/** Some leave a trace and some do not, so that the pass has to tell them apart. */
const WAITS: readonly ((parts: Parts) => string)[] = [
  ({ result, load, unwanted }) => `do ${result} = ${load()}; while (${result} == ${unwanted});`,
  ({ result, load, unwanted }) =>
    `${result} = ${load()}; while (${result} == ${unwanted}) ${result} = ${load(1)};`,
  ({ result, load, unwanted, next }) => `while ((${result} = ${load()}) == ${unwanted}) { ${next()} }`,
  ({ result, load, unwanted, next }) =>
    `do { ${result} = ${load()}; ${next()} } while (${result} == ${unwanted});`,
  ({ result, load, unwanted, extra }) => `while ((${result} = ${load()}) == ${unwanted}) ${extra()} = 1;`,
  ({ result, load, unwanted, scratch }) => `while ((${result} = ${load()}) == ${unwanted}) ${scratch()}++;`,
  ({ result, load, unwanted, extra }) =>
    `do { ${extra()} = ${result}; ${result} = ${load()}; } while (${result} == ${unwanted});`,
  ({ result, load, scratch }) =>
    `for (${scratch()} = 0; ${scratch()} < 2; ${scratch()}++) ${result} += ${load()};`,
];

const RETRIES: readonly ((parts: Parts) => string)[] = [
  ({ result, update }) => `while ((${result} = ${update("exchange", "1")}) == 1) { }`,
  ({ result, update }) => `while ((${result} = ${update("exchange", "1")}) != 0) { }`,
  ({ result, update, load }) =>
    `do { while (${load()} == 1) { } } while ((${result} = ${update("exchange", "1")}) == 1);`,
  (parts) =>
    `${parts.result} = ${parts.load()}; while (!${exchange(parts, "weak", `${parts.result} + 1`)}) { }`,
  (parts) => {
    const { result, load, scratch } = parts;
    return `${result} = ${load()}; ${scratch()} = ${result} + 1; while (!${exchange(parts, "strong", scratch())}) { }`;
  },
  (parts) =>
    `do ${parts.result} = ${parts.load()}; while (!${exchange(parts, "strong", `${parts.result} | 4`)});`,
];

function exchange({ update, result, failureOrder }: Parts, strength: string, value: string): string {
  return update(`compare_exchange_${strength}`, `&${result}`, value).replace(/\)$/, `, ${failureOrder})`);
}

/** The sketch as a C test in which some accesses have become loops. In a third, the first location is plain data. */
export function writeLoops(sketch: Sketch): Draft {
  const fresh = freshValues();
  const hasPlainData = (sketch.flat().find(isAccessOp)?.flavour ?? 0) % 3 === 0;
  const isPlain = (location: number): boolean => hasPlainData && location === 0;
  const observed: string[] = [];
  const cells = new Set<string>();
  let loops = 0;

  const threads = sketch.map((ops, thread) => {
    const locals: string[] = [];
    const local = (prefix: string, isObserved: boolean): string => {
      const name = `${prefix}${locals.length}`;
      locals.push(name);
      if (isObserved) observed.push(`${thread}:${name}`);
      return name;
    };
    const rest = ops.filter(({ kind }) => kind !== "branch");
    let latest: string | undefined;

    const access = ({ kind, location, value, flavour = 0 }: AccessOp, mayLoop: boolean): string => {
      const name = locationName(location);
      const order = (orders: readonly string[], turn: number = 0): string =>
        // Most are relaxed, since strong orders hide differences.
        `memory_order_${(flavour + turn) % 2 === 0 ? "relaxed" : orders[(flavour + turn) % orders.length]}`;
      const load = (turn?: number): string =>
        isPlain(location) ? `*${name}` : `atomic_load_explicit(${name}, ${order(ORDERS.load, turn)})`;
      const form = flavour >> 2;
      const forms =
        kind === "Ld" ? WAITS : isPlain(location) || (kind === "St" && form % 3 > 0) ? [] : RETRIES;
      const write =
        mayLoop && loops < MOST_LOOPS ? forms[(kind === "St" ? form / 3 : form) % forms.length] : undefined;
      if (kind !== "Ld") cells.add(name);
      if (!write && kind === "Ld") return `${(latest = local("r", flavour % 5 > 0))} = ${load()};`;
      if (!write) {
        const stored = `${value && latest ? `(${latest} & 0) + ` : ""}${fresh(location)}`;
        return isPlain(location)
          ? `*${name} = ${stored};`
          : `atomic_store_explicit(${name}, ${stored}, ${order(ORDERS.store)});`;
      }
      loops++;
      let scratch: string | undefined;
      return write({
        result: (latest = local("r", true)),
        extra: () => local("r", true),
        scratch: () => (scratch ??= local("t", false)),
        load,
        update: (call, ...operands) =>
          `atomic_${call}_explicit(${[name, ...operands, order(ORDERS.update)].join(", ")})`,
        failureOrder: order(ORDERS.load, flavour % 3),
        unwanted: flavour % 7 < 4 ? 0 : 1,
        next: () => statement(rest.shift(), false),
      });
    };
    const statement = (op: Op | undefined, mayLoop: boolean): string => {
      if (!op || op.kind === "branch") return "";
      return isAccessOp(op)
        ? access(op, mayLoop)
        : `atomic_thread_fence(memory_order_${FENCE_ORDERS[op.kind]});`;
    };

    const lines: string[] = [];
    while (rest.length > 0) lines.push(statement(rest.shift(), true));
    const parameters = locationsOf([ops]).map(
      (at) => `${isPlain(at) ? "int" : "atomic_int"}* ${locationName(at)}`,
    );
    const body = [...locals.map((name) => `int ${name} = 0;`), ...lines].map((line) => `  ${line}`);
    return [`P${thread}(${parameters.join(", ")}) {`, ...body, "}"].join("\n");
  });
  return {
    dialect: "C",
    body: ["{ }", ...threads].join("\n"),
    observed: [...observed, ...[...cells].sort()],
  };
}
