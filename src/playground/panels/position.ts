import type { EndView, Position } from "../../questions/by-hand.js";
import { stateText } from "../../report/names.js";
import { markup, type Html } from "../../report/page/html.js";
import { moveOf, statesOf } from "../../report/page/stepper.js";
import { placesText } from "../../report/problem-text.js";
import { subjectOf } from "../../report/verdict-words.js";
import type { StopCause } from "../../program/instruction.js";

const STOPS: Readonly<Record<StopCause, string>> = {
  assertion: "fails",
  "bad-address": "goes out of bounds",
  wait: "would have to wait another round",
  retry: "would have to try again",
  bound: "has reached the loop bound",
};

/** The machine after `at` steps of its run, the rules that can fire there, and the run. */
export function positionOf({ trace, enabled, end, quantifier }: Position, at: number): Html {
  const last = trace.steps[at - 1];
  const moves = enabled.map((move, index) => {
    const place = move.line !== undefined && markup` data-line="${move.line}" data-thread="${move.thread}"`;
    return markup`<button class="move" data-move="${index}"${place}>${moveOf(move)}</button>`;
  });
  const steps = trace.steps.map(
    (step, index) =>
      markup`<li data-step="${index + 1}" class="${index >= at && "undone"}">${moveOf(step)}</li>`,
  );
  return markup`<p class="last-step" role="status"><span class="count">Step ${at}</span>
${last ? moveOf(last) : markup`<span class="note">The initial state.</span>`}</p>
${statesOf(trace)}
${end ? markup`<p class="end" role="status" data-asks="${quantifier}">${endOf(end, subjectOf({ quantifier }))}</p>` : markup`<h3>Rules that can fire</h3><div class="moves">${moves}</div>`}
${steps.length > 0 && markup`<h3>The run</h3><ol class="run">${steps}</ol>`}`;
}

function endOf(end: EndView, subject: string): Html {
  switch (end.kind) {
    case "final": {
      const state = stateText(end.state);
      const judged = end.hasOutcome
        ? markup`<b class="allowed">This is ${subject}.</b>`
        : `This is not ${subject}.`;
      return markup`The run has ended${state && markup` with <code>${state}</code>`}. ${end.hasOutcome !== undefined && judged}`;
    }
    case "filtered":
      return markup`The run has ended with <code>${stateText(end.state)}</code>, but the test's filter leaves it out.`;
    case "stopped":
      return markup`The run has no final state. ${end.stops.map((stop) => `${placesText([stop])} ${STOPS[stop.cause]}. `)}`;
    case "dead-end":
      return markup`No rule can fire, but the threads have not finished, so this run does not count.`;
  }
}
