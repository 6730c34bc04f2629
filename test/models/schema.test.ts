import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import * as z from "zod";
import { tableFileSchema } from "../../src/models/table/table-file.js";
import { ROOT } from "../support/cli.js";

const SCHEMA = join(ROOT, "encodings/schema/table.schema.json");
const readJson = (path) => JSON.parse(readFileSync(path, "utf8"));

test("the published JSON Schema is the reader's own (npx vitest run -u rewrites it)", async () => {
  const { order, fences } = tableFileSchema.shape;
  const metadata = z
    .registry()
    .add(tableFileSchema, { title: "An order-preserving table for wmm" })
    .add(order, { description: "Whether the earlier instruction (row) stays before the later one (column)" })
    .add(order.shape.Ld, { id: "accessRow" })
    .add(order.shape.Ld.shape.Ld, { id: "accessCell", description: "In a list, any one condition suffices" })
    .add(order.shape.Commit, { id: "fenceRow" })
    .add(fences, {
      description: "What each directional fence becomes, if not the weakest that give its order",
    })
    .add(fences.def.innerType.shape.other, { id: "fenceSequence" });
  const schema = z.toJSONSchema(tableFileSchema, { target: "draft-7", io: "input", metadata });
  await expect(`${JSON.stringify(schema, null, 2)}\n`).toMatchFileSnapshot(SCHEMA);
});

test("it takes each shipped table, and no table with a bad or missing cell", () => {
  const validator = z.fromJSONSchema(readJson(SCHEMA));
  const tables = readdirSync(join(ROOT, "encodings"))
    .filter((file) => file.endsWith(".json"))
    .map((file) => readJson(join(ROOT, "encodings", file)));
  expect(tables.map((table) => validator.safeParse(table).success)).toEqual(new Array(6).fill(true));
  const [{ name, order }] = tables;
  for (const cell of ["same-adress", 1, undefined]) {
    const table = { name, order: { ...order, Ld: { ...order.Ld, St: cell } } };
    expect(validator.safeParse(table).success).toBe(false);
  }
});
