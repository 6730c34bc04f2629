import { InputError } from "../../text/errors.js";
import { symbolsOf } from "../logic/script.js";
import { State } from "../logic/state.js";
import { Step } from "../logic/step.js";
import { apply, type Block, type Fact, type Term } from "../logic/syntax.js";
import type { Theory } from "../logic/theory.js";

/** The obligations prove nothing if the proof may change the execution or the machine. */
export function checkFairPlay(theory: Theory, given: readonly Fact[]): void {
  const steps = (kind: Block["kind"]): Step[] =>
    theory.blocks(kind).map((block) => new Step(theory, [block]));
  const [rules, ghosts, actions, starts] = [
    steps("rule"),
    steps("ghost"),
    steps("action"),
    steps("initially"),
  ];

  const state = State.arbitrary(theory);
  const fixed = namesIn(
    state,
    given.map(({ formula }) => state.read(formula)),
  );
  const changed = [...rules, ...ghosts, ...actions, ...starts].flatMap(({ after }) => after.changed);
  refuse(
    changed.find((name) => fixed.includes(name)),
    "is given, and nothing may change it",
  );

  const ofMachine = rules.flatMap(({ after, requirements }) => [
    ...after.changed,
    ...namesIn(
      after,
      requirements.map(({ condition }) => condition),
    ),
    ...namesIn(
      after,
      after.changed.map((name) => after.read(apply(name))),
    ),
  ]);
  const meddled = [
    ...ghosts.flatMap(({ after }) => after.changed),
    ...actions.flatMap(({ assignedOutsideRules }) => [...assignedOutsideRules]),
  ];
  refuse(
    meddled.find((name) => ofMachine.includes(name)),
    "is the machine's, and only its rules may change it",
  );

  const initialised = starts.flatMap(({ after }) => after.changed);
  refuse(
    initialised.find((name, index) => initialised.indexOf(name) < index),
    "is initialised twice",
  );
}

function namesIn({ signature }: State, terms: readonly Term[]): string[] {
  return symbolsOf(signature, terms).map(({ name }) => name);
}

function refuse(name: string | undefined, problem: string): void {
  if (name !== undefined) throw new InputError(`${name} ${problem}`);
}
