import * as z from "zod/mini";
import { readInputFile, shippedPath } from "../../../text/files.js";
import { JsonDocument } from "../../../text/json.js";
import { exactly } from "../../../text/schema-errors.js";
import { Source } from "../../../text/source.js";
import { listed } from "../../../text/words.js";
import { LOAD_ORDERS, MEMORY_ORDERS, STORE_ORDERS, type MemoryOrder } from "../vocabulary.js";
import { DEFAULT_TARGET, TARGET_NAMES, TARGETS, type TargetName } from "./targets.js";

type Mnemonic = "Ld" | "St" | "Rmw";

export interface CMappingRow {
  /** Parts that the target has, such as fences, and in the row of an access that access. */
  readonly code: readonly string[];
  readonly source: "paper" | "ours";
}

/** What each operation of C becomes in the target, by its memory order. */
export interface CMapping {
  readonly description?: string;
  readonly target: TargetName;
  readonly load: Readonly<Record<"non-atomic" | (typeof LOAD_ORDERS)[number], CMappingRow>>;
  readonly store: Readonly<Record<"non-atomic" | (typeof STORE_ORDERS)[number], CMappingRow>>;
  readonly rmw: Readonly<Record<MemoryOrder, CMappingRow>>;
  readonly fence: Readonly<Record<MemoryOrder, CMappingRow>>;
}

function rows<Order extends string>(
  parts: readonly string[],
  orders: readonly Order[],
  ...access: [Mnemonic] | []
): z.ZodMiniObject<Record<Order, z.ZodMiniType<CMappingRow>>, z.core.$strict> {
  const fences = `a list of ${listed(parts.map((part) => `"${part}"`))}`;
  const error = `expected ${fences}${access.map((mnemonic) => `, with "${mnemonic}" once among them`).join("")}`;
  const hasAccessOnce = (code: readonly string[]): boolean =>
    code.filter((part) => part === access[0]).length === access.length;
  const row: z.ZodMiniType<CMappingRow> = exactly({
    code: z
      .array(z.enum([...parts, ...access], { error }), { error })
      .check(z.refine(hasAccessOnce, { error })),
    source: z.enum(["paper", "ours"], { error: 'expected "paper" or "ours"' }),
  });
  return exactly(Object.fromEntries(orders.map((order) => [order, row])) as Record<Order, typeof row>);
}

export function readCMapping(source: Source): CMapping {
  const document = new JsonDocument(source);
  const target = z._default(
    z.enum(TARGET_NAMES, { error: `expected "${TARGET_NAMES.join('" or "')}"` }),
    DEFAULT_TARGET,
  );
  const { parts } = TARGETS[document.validated(z.object({ target })).target];
  return document.validated(
    exactly({
      description: z.optional(z.string({ error: "expected a string" })),
      target,
      load: rows(parts, ["non-atomic", ...LOAD_ORDERS], "Ld"),
      store: rows(parts, ["non-atomic", ...STORE_ORDERS], "St"),
      rmw: rows(parts, MEMORY_ORDERS, "Rmw"),
      fence: rows(parts, MEMORY_ORDERS),
    }),
  );
}

export function shippedCMapping(target: string = DEFAULT_TARGET): CMapping {
  const path = shippedPath(`encodings/mappings/c-to-${target}.json`);
  return readCMapping(new Source(readInputFile(path), path));
}
