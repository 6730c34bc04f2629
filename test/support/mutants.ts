import { loadModel } from "../../src/index.js";
import { CLASSES } from "../../src/models/table/table.js";

const IMPLIED = [
  "Ld Commit false",
  "Reconcile St false",
  "Reconcile Reconcile false",
  "Reconcile Commit false",
  "Commit Commit false",
];

const { order } = loadModel("wmm");

/** Each way to change one cell of WMM's table, as the arguments of `wmmWith`. */
export const variants = CLASSES.flatMap((row) =>
  CLASSES.flatMap((column) => {
    const cell = order[row][column] === true || (order[row][column][0] ?? false);
    const hasAddresses = [row, column].every((name) => name === "Ld" || name === "St");
    return [true, false, ...(hasAddresses ? ["same-address"] : [])]
      .filter((other) => other !== cell)
      .map((other) => [row, column, other]);
  }),
);

/** The other cells give the same behaviours without it. */
export const isImplied = (variant) => IMPLIED.includes(variant.join(" "));
