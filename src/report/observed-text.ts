import type { ObservedResult } from "../questions/observed/judge.js";
import { grouped, listed, plural } from "../text/words.js";
import { stateText } from "./names.js";
import { reasonLines } from "./reason-text.js";
import { columns, printable, type Style } from "./style.js";

const STATUSES = ["within", "violation", "unknown", "unmatched"] as const;
const MOST_NAMED = 5;

/** How many logged tests have each status under one model. */
export type Tally = Record<ObservedResult["status"], number> & { readonly model: string };

/** What is wrong with one logged test under each model. Nothing if it is within them all. */
export function entryText(results: readonly ObservedResult[], explains: boolean, style: Style): string {
  const paragraphs = results.flatMap((result, index) => {
    const { test, model, status, why, file, runs, violations, undecided = [] } = result;
    const name = style.bold(printable(test));
    if (status === "within") return [];
    if (status === "unmatched") {
      const isSaid = results.slice(0, index).some((earlier) => earlier.why === why);
      return isSaid ? [] : [[`${name}: ${style.unknown(status)}: ${printable(why!)}`]];
    }
    const seen = ({ state, count }: (typeof violations)[number]): string =>
      `  ${printable(stateText(state))}, seen in ${grouped(count)} of ${plural(runs!, "run")}`;
    const verdict = status === "violation" ? style.red(status) : style.unknown(status);
    return [
      [
        `${name} under ${printable(model)}: ${verdict} (${printable(file!)})`,
        ...violations.flatMap((violation) => {
          const { reason } = violation;
          if (!reason) return seen(violation);
          const lines = explains ? reasonLines(reason, "the outcome", style) : [printable(reason.summary)];
          return [seen(violation), ...lines.map((line) => line && `    ${line}`)];
        }),
        ...undecided
          .slice(0, MOST_NAMED)
          .map((state) => `${seen(state)}, is undecided: ${printable(state.why)}`),
        ...(undecided.length > MOST_NAMED
          ? [`  and ${plural(undecided.length - MOST_NAMED, "more state")}`]
          : []),
        ...(why !== undefined && undecided.length === 0 ? [`  ${printable(why)}`] : []),
        "",
      ],
    ];
  });
  return paragraphs.map((lines) => `${lines.join("\n")}\n`).join("");
}

export interface Summary {
  readonly tallies: readonly Tally[];
  /** Logged tests whose name no file has. They get no line of their own, since a log often covers more than is asked. */
  readonly nameless: readonly string[];
  readonly matchedByName: number;
}

export function summaryText({ tallies, nameless, matchedByName }: Summary, style: Style): string {
  const table = columns([
    ["Model", ...STATUSES].map(style.bold),
    ...tallies.map((tally) => [printable(tally.model), ...STATUSES.map((status) => grouped(tally[status]))]),
  ]);
  const more = nameless.length - MOST_NAMED;
  const names = listed([...nameless.slice(0, MOST_NAMED), ...(more > 0 ? [`${grouped(more)} more`] : [])]);
  const notes = [
    nameless.length > 0 && `Unmatched, because no test has the name: ${names}.`,
    matchedByName > 0 &&
      `${plural(matchedByName, "test")} matched by name, locations and condition only, so a change to the code would go unnoticed.`,
    ...tallies.map(conclusion),
  ];
  return [...table, "", ...notes.filter((note) => note !== false).map(printable), ""].join("\n");
}

function conclusion({ model, within, violation, unknown, unmatched }: Tally): string {
  if (violation > 0) return `The chip does not fit ${model}: it leaves it in ${plural(violation, "test")}.`;
  if (within === 0) return `Nothing was checked under ${model}.`;
  if (unknown > 0)
    return `It is not known whether the chip fits ${model}: no answer for ${plural(unknown, "test")}.`;
  return `The chip fits ${model} in ${unmatched > 0 ? "the" : "the log's"} ${plural(within, unmatched > 0 ? "matched test" : "test")}.`;
}
