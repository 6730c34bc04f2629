import * as z from "zod/mini";
import { LOAD_ORDERS, MEMORY_ORDERS, STORE_ORDERS, type MemoryOrder } from "../vocabulary.js";
import { readInputFile, shippedPath } from "../../../text/files.js";
import { JsonDocument } from "../../../text/json.js";
import { Source } from "../../../text/source.js";
import { exactly } from "../../../text/schema-errors.js";

type Mnemonic = "Ld" | "St" | "Rmw";

export interface CMappingRow {
  /** Fences, and in the row of an access that access. */
  readonly code: readonly ("Commit" | "Reconcile" | Mnemonic)[];
  readonly source: "paper" | "ours";
}

/** What each operation of C becomes in WMM, by its memory order. */
export interface CMapping {
  readonly description?: string;
  readonly load: Readonly<Record<"non-atomic" | (typeof LOAD_ORDERS)[number], CMappingRow>>;
  readonly store: Readonly<Record<"non-atomic" | (typeof STORE_ORDERS)[number], CMappingRow>>;
  readonly rmw: Readonly<Record<MemoryOrder, CMappingRow>>;
  readonly fence: Readonly<Record<MemoryOrder, CMappingRow>>;
}

function rows<Order extends string>(
  orders: readonly Order[],
  ...access: [Mnemonic] | []
): z.ZodMiniObject<Record<Order, z.ZodMiniType<CMappingRow>>, z.core.$strict> {
  const fences = 'a list of "Commit" and "Reconcile"';
  const error = `expected ${fences}${access.map((mnemonic) => `, with "${mnemonic}" once among them`).join("")}`;
  const hasAccessOnce = (code: readonly string[]): boolean =>
    code.filter((part) => part === access[0]).length === access.length;
  const row: z.ZodMiniType<CMappingRow> = exactly({
    code: z
      .array(z.enum(["Commit", "Reconcile", ...access], { error }), { error })
      .check(z.refine(hasAccessOnce, { error })),
    source: z.enum(["paper", "ours"], { error: 'expected "paper" or "ours"' }),
  });
  return exactly(Object.fromEntries(orders.map((order) => [order, row])) as Record<Order, typeof row>);
}

/** Loads a mapping from a JSON file; by default the paper's. */
export function loadCMapping(path: string = shippedPath("encodings/mappings/c-to-wmm.json")): CMapping {
  return new JsonDocument(new Source(readInputFile(path), path)).validated(
    exactly({
      description: z.optional(z.string({ error: "expected a string" })),
      load: rows(["non-atomic", ...LOAD_ORDERS], "Ld"),
      store: rows(["non-atomic", ...STORE_ORDERS], "St"),
      rmw: rows(MEMORY_ORDERS, "Rmw"),
      fence: rows(MEMORY_ORDERS),
    }),
  );
}
