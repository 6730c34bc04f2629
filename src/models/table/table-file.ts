import * as z from "zod/mini";
import { DIRECTIONAL_FENCES } from "../../program/instruction.js";
import type { Warning } from "../../text/errors.js";
import { JsonDocument } from "../../text/json.js";
import type { Source } from "../../text/source.js";
import { suggestion } from "../../text/suggest.js";
import { exactly, quoted } from "../../text/schema-errors.js";
import {
  CELL_CONDITIONS,
  CLASSES,
  type Cell,
  type CellCondition,
  type InstructionClass,
  type TableModel,
} from "./table.js";

function cellError({ input }: { input?: unknown }): string {
  const known: readonly unknown[] = CELL_CONDITIONS;
  const typed = [input]
    .flat()
    .find((item): item is string => typeof item === "string" && !known.includes(item));
  const forms = `a cell is true, false, one of ${quoted(CELL_CONDITIONS)}, or a list of those names`;
  return typed === undefined
    ? forms
    : `unknown condition "${typed}": ${forms}${suggestion(typed, CELL_CONDITIONS)}`;
}

const condition = z.enum(CELL_CONDITIONS);
const accessCell = z.union([z.boolean(), condition, z.array(condition)], { error: cellError });
const fenceCell = z.boolean({
  error: "a fence's cell is true or false, since conditions speak of two accesses",
});
const accessRow = exactly(
  { Ld: accessCell, St: accessCell, Reconcile: fenceCell, Commit: fenceCell },
  "column",
);
const fenceRow = exactly({ Ld: fenceCell, St: fenceCell, Reconcile: fenceCell, Commit: fenceCell }, "column");

const sequenceError = { error: 'expected a list of "Commit", "Reconcile" and "Fence"' };
const sequence = z.optional(z.array(z.enum(["Commit", "Reconcile", "Fence"], sequenceError), sequenceError));
const fenceNames = [...DIRECTIONAL_FENCES, "other"];

export const tableFileSchema = z.looseObject(
  {
    $schema: z.optional(z.string({ error: "expected a string" })),
    name: z.string({ error: "expected a string" }).check(z.regex(/\S/, { error: "the name is empty" })),
    description: z.optional(z.string({ error: "expected a string" })),
    order: exactly({ Ld: accessRow, St: accessRow, Reconcile: fenceRow, Commit: fenceRow }, "row"),
    fences: z.optional(exactly(Object.fromEntries(fenceNames.map((name) => [name, sequence])), "fence")),
  },
  { error: 'a table is an object with "name" and "order"' },
);

export function parseTable(source: Source, warn: (warning: Warning) => void): TableModel {
  const document = new JsonDocument(source);
  const file = document.validated(tableFileSchema);
  const known = Object.keys(tableFileSchema.shape);
  for (const key of Object.keys(file).filter((key) => !known.includes(key))) {
    warn({
      message: `the key "${key}" has no effect${suggestion(key, known)}`,
      place: document.placeOfKey([key]),
    });
  }
  const order = byClass((row) => byClass((column) => toCell(file.order[row][column])));
  return { kind: "table", name: file.name, description: file.description, order, fences: file.fences };
}

function byClass<T>(make: (key: InstructionClass) => T): Record<InstructionClass, T> {
  return Object.fromEntries(CLASSES.map((key) => [key, make(key)])) as Record<InstructionClass, T>;
}

function toCell(written: boolean | CellCondition | CellCondition[]): Cell {
  return written === true || (written === false ? [] : [written].flat());
}

/** A table as its file would hold it. */
export function tableJson({ name, description, order, fences }: TableModel): object {
  const written = (cell: Cell): unknown => (cell === true || cell.length > 1 ? cell : (cell[0] ?? false));
  const rows = CLASSES.map((row): [string, object] => [
    row,
    Object.fromEntries(CLASSES.map((column) => [column, written(order[row][column])])),
  ]);
  return { name, description, order: Object.fromEntries(rows), fences };
}
