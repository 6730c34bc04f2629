import type { CheckResult } from "../../questions/results.js";
import { otherProblems } from "../problem-text.js";
import { missesExpectation } from "../result-text.js";
import { verdictText } from "../verdict-words.js";
import { markup, type Html } from "./html.js";

/** The verdict in a word or two, and what else is wrong. */
export function verdictOf(result: CheckResult): Html {
  const { verdict, expected, flags = [] } = result;
  const alerts = [
    ...(missesExpectation(result) ? [`expected ${expected}`] : []),
    ...flags,
    ...otherProblems(result),
  ];
  return markup`<b class="${verdict}">${verdictText(result)}</b>${alerts.map((alert) => markup` <span class="alert">${alert}</span>`)}`;
}
