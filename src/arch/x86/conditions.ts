import { binary, register } from "../../program/expression.js";
import { conditionsNamed } from "../flags.js";

/** By the suffix of `jcc`, `setcc` and `cmovcc`. `lt` and `gt` are herd's. */
export const CONDITIONS = conditionsNamed([
  ["e z", "ne nz", register("$zero")],
  ["b c nae", "ae nb nc", register("$carry")],
  ["be na", "a nbe", binary("or", register("$carry"), register("$zero"))],
  ["l nge lt", "ge nl", register("$less")],
  ["le ng", "g nle gt", binary("or", register("$less"), register("$zero"))],
  ["s", "ns", register("$sign")],
  ["o", "no", register("$overflow")],
]);
