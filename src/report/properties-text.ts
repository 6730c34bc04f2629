import type { Cell, Evidence, Properties } from "../questions/properties/properties.js";
import { columns, printable, type Style } from "./style.js";

type Column = readonly [title: string, cell: (row: Properties) => Cell<string | boolean>];

const COLUMNS: readonly Column[] = [
  ["Store atomicity", (row) => row.storeAtomicity],
  ...(["St-Ld", "St-St", "Ld-Ld", "Ld-St"] as const).map((pair): Column => [
    pair,
    (row) => row.reorderings[pair],
  ]),
  ["Dependent loads in order", (row) => row.ordersDependentLoads],
  ["Per-location SC", (row) => row.perLocationSc],
  ["Thin air", (row) => row.thinAir],
];

const NOTES = [
  "St-Ld and its like say whether the two can appear to swap. Run a test with: wmm check @NAME --model MODEL",
  "An allowed test proves a relaxation. A forbidden one rules out only that test's form of it.",
];

/** The table, and then the tests behind each column, with the models that agree on them together. */
export function propertiesText(rows: readonly Properties[], style: Style): string {
  const table = columns([
    ["Model", ...COLUMNS.map(([title]) => title)].map(style.bold),
    ...rows.map((row) => [printable(row.model), ...COLUMNS.map(([, cell]) => valueText(cell(row)))]),
  ]);
  const grounds = COLUMNS.flatMap(([title, cell]) => {
    const groups = new Map<string, Properties[]>();
    for (const row of rows) {
      const key = JSON.stringify(cell(row));
      groups.set(key, [...(groups.get(key) ?? []), row]);
    }
    const lines = [...groups.values()].flatMap((group) => {
      const shared = cell(group[0]!);
      const models = rows.length > 1 ? [printable(group.map(({ model }) => model).join(", "))] : [];
      return [...models, ...evidenceLines(shared.tests)].map((line, index) => [
        index === 0 ? valueText(shared) : "",
        index < models.length ? line : style.dim(line),
      ]);
    });
    return [style.bold(title), ...columns(lines, "  ")];
  });
  return [...table, "", ...grounds, "", ...NOTES, ""].join("\n");
}

function valueText({ value }: Cell<string | boolean>): string {
  if (value === "atomic") return "single- or multi-copy";
  return typeof value === "string" ? value : value === null ? "unknown" : value ? "yes" : "no";
}

function evidenceLines(tests: readonly Evidence[]): string[] {
  const leads = { allowed: "allows", forbidden: "forbids", unknown: "has no execution or no answer for" };
  const telling = Object.entries(leads).flatMap(([kind, lead]) => {
    const names = tests.filter(({ verdict, failedControl }) => verdict === kind && !failedControl);
    return names.length > 0 ? `${lead} ${names.map(({ test }) => test).join(" ")}` : [];
  });
  return [
    ...(telling.length > 0 ? [telling.join("; ")] : []),
    ...tests.flatMap(({ test, failedControl }) =>
      failedControl ? `allows ${test}, which shows nothing, since it does not forbid ${failedControl}` : [],
    ),
  ];
}
