import type { Instruction, OrderArgument, OrderSource, TextSpan } from "../../../program/instruction.js";
import type { Program } from "../../../program/program.js";
import { unlessRefused } from "../../../text/errors.js";
import type { Source } from "../../../text/source.js";
import { LOAD_ORDERS, MEMORY_ORDERS, orderIn, spelt, STORE_ORDERS, type MemoryOrder } from "../vocabulary.js";
import { tokensIn } from "./statements.js";

/** One memory order of one instruction. */
export interface OrderUse {
  readonly thread: number;
  readonly pc: number;
  readonly instruction: Instruction;
  readonly field: "tags" | "failedTags";
  /** Which of its call's orders it is. */
  readonly position: number;
  readonly order: MemoryOrder;
}

/** The text that decides the order of some uses. */
export interface OrderSite {
  /** If the order is `impliedBy` a call, the name of its function. */
  readonly span: TextSpan;
  readonly impliedBy?: OrderSource["call"];
  readonly uses: readonly OrderUse[];
  readonly allowed: readonly MemoryOrder[];
}

const ORDER_NAME = /^(memory_order_|__ATOMIC_)(relaxed|consume|acquire|release|acq_rel|seq_cst)$/i;
/** A name such as `RLX` would mislead if its definition were changed, so it is replaced where it is used. */
const SHORTHAND = /^(\w*_)?(rlx|relaxed|consume|acq|acquire|rel|release|acq_?rel|sc|seq_?cst)$/i;

export function usesIn({ threads }: Program): OrderUse[] {
  return threads.flatMap(({ code }, thread) =>
    code.flatMap((instruction, pc): OrderUse[] => {
      const count = instruction.origin.orders?.arguments.length;
      const use = (field: OrderUse["field"], position: number): OrderUse[] => {
        const order = orderIn((instruction as Partial<Record<typeof field, string[]>>)[field]);
        return order ? [{ thread, pc, instruction, field, position, order }] : [];
      };
      if (count !== 2) return count ? use("tags", 0) : [];
      // A weak compare-exchange that fails for no reason is a load of its own.
      return instruction.kind === "rmw" ? [...use("tags", 0), ...use("failedTags", 1)] : use("tags", 1);
    }),
  );
}

/** The places in the file itself that can be changed. `program` is what `read` makes of it. */
export function orderSitesIn(source: Source, program: Program, read: (text: string) => Program): OrderSite[] {
  const all = usesIn(program);
  const textOf = ({ from, to }: TextSpan): string => source.text.slice(from, to);
  const bySpan = new Map<string, OrderSite & { uses: OrderUse[]; kind: OrderArgument["kind"] }>();
  for (const use of all) {
    const { place, orders } = use.instruction.origin;
    const [argument, call] = [orders!.arguments[use.position]!, orders!.call];
    const span = argument.kind === "implicit" ? call?.name : argument.span;
    if (!span || place?.file !== source.file || (argument.kind === "indirect" && !call)) continue;
    if (argument.kind === "implicit" && !/^atomic_/i.test(textOf(span))) continue;
    const impliedBy = argument.kind === "implicit" ? call : undefined;
    const key = `${span.from} ${impliedBy ? use.position : ""}`;
    const site = bySpan.get(key) ?? {
      span,
      impliedBy,
      uses: [],
      allowed: MEMORY_ORDERS,
      kind: argument.kind,
    };
    site.uses.push(use);
    bySpan.set(key, { ...site, allowed: site.allowed.filter((order) => allowedFor(use).includes(order)) });
  }
  const replaceable = [...bySpan.values()].filter(
    ({ uses, kind }) =>
      kind !== "indirect" ||
      uses.every(({ order, position }) => order === uses[0]!.order && position === uses[0]!.position),
  );
  const direct = replaceable.filter(({ kind, span }) => kind !== "indirect" || SHORTHAND.test(textOf(span)));
  const taken = new Set(direct.flatMap(({ uses }) => uses));
  const sites: OrderSite[] = [...direct];
  const add = (site: OrderSite | undefined): void => {
    if (!site || site.uses.some((use) => taken.has(use))) return;
    for (const use of site.uses) taken.add(use);
    sites.push(site);
  };
  for (const { text, start, end } of taken.size < all.length ? tokensIn(source) : []) {
    const isTaken = direct.some(({ span }) => span.from === start);
    if (ORDER_NAME.test(text) && !isTaken) add(probed(source, { from: start, to: end }, all, read));
  }
  replaceable.forEach(add);
  return sites;
}

function allowedFor({ instruction: { kind }, field }: OrderUse): readonly MemoryOrder[] {
  return kind === "load" || field === "failedTags"
    ? LOAD_ORDERS
    : kind === "store"
      ? STORE_ORDERS
      : MEMORY_ORDERS;
}

/**
 * The name of an order may reach its uses through macros, constants and parameters, so they are found by reading
 * the file with each other order in its place. It is no site if that changes more, as where the code tests the order.
 */
function probed(
  source: Source,
  span: TextSpan,
  all: readonly OrderUse[],
  read: (text: string) => Program,
): OrderSite | undefined {
  const [, prefix, name] = ORDER_NAME.exec(source.text.slice(span.from, span.to))!;
  const own = name!.toLowerCase() as MemoryOrder;
  const allowed = [own];
  let uses: OrderUse[] | undefined;
  for (const order of MEMORY_ORDERS.filter((other) => other !== own && other !== "consume")) {
    const changed = unlessRefused(() =>
      usesIn(read(source.edited([{ ...span, text: spelt(order, prefix!.startsWith("_")) }]))),
    );
    if (!changed) continue;
    const isAlike = (use: OrderUse, index: number): boolean => {
      const other = changed[index]!;
      const follows = use.order === other.order || (use.order === own && other.order === order);
      return follows && use.thread === other.thread && use.pc === other.pc;
    };
    if (changed.length !== all.length || !all.every(isAlike)) return undefined;
    const moved = all.filter((use, index) => use.order !== changed[index]!.order);
    uses ??= moved;
    if (moved.length === 0 || moved.length !== uses.length) return undefined;
    allowed.push(order);
  }
  return uses && { span, uses, allowed };
}
