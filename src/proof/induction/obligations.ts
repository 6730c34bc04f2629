// The induction: what must hold for each half of the theorem to follow.
import type { Labelled } from "../logic/script.js";
import type { State } from "../logic/state.js";
import { Step } from "../logic/step.js";
import {
  apply,
  joined,
  not,
  operation,
  quantified,
  variable,
  type Block,
  type Fact,
  type Term,
} from "../logic/syntax.js";
import type { Theory } from "../logic/theory.js";
import { checkFairPlay } from "./fair-play.js";
import { guardOf, instanceOf, Knowledge } from "./knowledge.js";

export const HALVES = ["soundness", "completeness"] as const;
export type Half = (typeof HALVES)[number];

/** Any state, and step from it, of which the hypotheses hold. */
export interface Situation {
  readonly half: Half;
  readonly name: string;
  readonly step: Step;
  readonly hypotheses: readonly Labelled[];
  /** These hold too, but the proof does without them. */
  readonly withheld: readonly Labelled[];
}

export interface Obligation extends Situation {
  readonly goal: Labelled;
}

export interface Induction {
  readonly obligations: readonly Obligation[];
  /** Each must be possible, or else some obligations would hold of nothing. */
  readonly situations: readonly Situation[];
}

export function inductionOf(half: Half, theory: Theory): Induction {
  const builder = new Builder(half, theory);
  builder.start();
  builder[half]();
  return builder;
}

type Setting = Situation & { readonly knowledge: Knowledge };

class Builder implements Induction {
  readonly obligations: Obligation[] = [];
  readonly situations: Situation[] = [];
  /** What is true of the execution, whatever the machine has done. */
  private readonly given: readonly Fact[];
  private readonly invariants: readonly Fact[];

  constructor(
    private readonly half: Half,
    private readonly theory: Theory,
  ) {
    this.given = [...theory.facts("assume"), ...(half === "completeness" ? theory.facts("axiom") : [])];
    this.invariants = theory.facts("invariant");
    checkFairPlay(theory, this.given);
  }

  start(): void {
    const start = this.setting("the start", this.theory.blocks("initially"), this.given);
    this.conclude(start, "has", this.invariants);
  }

  /** Any rule may fire, after its ghost. A run that has ended meets the axioms. */
  soundness(): void {
    for (const rule of this.theory.blocks("rule")) {
      const ghost = this.theory.block("ghost", rule.name);
      const setting = this.setting(rule.name, ghost ? [ghost, rule] : [rule]);
      this.conclude(assuming(setting, predicatesOf(setting.step)), "keeps", this.invariants);
    }
    this.end(this.theory.facts("axiom"));
  }

  /** Only the actions fire rules. They cannot go on for ever, and one applies until the run has ended. */
  completeness(): void {
    const { theory } = this;
    for (const action of theory.blocks("action")) {
      const setting = this.setting(`action ${action.name}`, [action]);
      const { step, knowledge } = setting;
      const chosen = assuming(setting, [
        { label: "the action applies", formula: step.before.read(guardOf(action), step.arguments) },
        ...knowledge.following(action.hints, step.arguments),
      ]);
      const predicates = predicatesOf(step);
      const formula = joined(
        "and",
        predicates.map(({ formula }) => formula),
      );
      if (predicates.length > 0)
        this.oblige(chosen, "can fire", {
          label: "the predicate of each rule that it fires is true",
          formula,
        });
      const fired = assuming(chosen, predicates);
      this.conclude(fired, "keeps", this.invariants);
      this.oblige(fired, "uses something up", usesSomethingUp(theory, step));
    }
    for (const order of new Set(theory.facts("least").map(({ order }) => order!))) {
      const setting = this.setting(order, []);
      this.oblige(setting, "is a strict order", isStrictOrder(setting.step.before, order));
    }
    this.neverStuck();
    this.end([]);
  }

  private neverStuck(): void {
    const setting = this.setting("the algorithm", []);
    const { before: state } = setting.step;
    const hints = this.theory.blocks("progress").flatMap(({ hints }) => hints);
    const noneApplies = this.theory.blocks("action").map((action) => ({
      label: `action ${action.name} does not apply`,
      formula: state.read(quantified("forall", action.parameters, not(guardOf(action)))),
    }));
    const stuck = assuming(setting, setting.knowledge.following(hints, new Map()));
    this.oblige(
      { ...stuck, withheld: [...stuck.withheld, ...noneApplies] },
      "is never stuck",
      hasEnded(state),
    );
  }

  private end(axioms: readonly Fact[]): void {
    const setting = this.setting("the end", []);
    const ended = assuming(setting, [hasEnded(setting.step.before)]);
    this.conclude(ended, "has", [...axioms, ...this.theory.facts("conclusion")]);
  }

  private setting(
    name: string,
    blocks: readonly Block[],
    facts: readonly Fact[] = [...this.given, ...this.invariants, ...this.theory.facts("least")],
  ): Setting {
    const step = new Step(this.theory, blocks);
    const knowledge = new Knowledge(step.before, facts);
    const [hypotheses, withheld] = [knowledge.general(), knowledge.withheld()];
    const { half } = this;
    return { half, name: `${half}: ${name}`, step, knowledge, hypotheses, withheld };
  }

  private conclude(setting: Setting, verb: string, facts: readonly Fact[]): void {
    const { after } = setting.step;
    this.situations.push(setting);
    for (const fact of facts) {
      const args = fact.parameters.map((parameter) => after.signature.arbitrary("any", parameter));
      const informed = assuming(setting, setting.knowledge.about(fact, args));
      this.oblige(informed, `${verb} ${fact.kind} ${fact.name}`, instanceOf(after, fact, args));
    }
  }

  private oblige(situation: Situation, does: string, goal: Labelled): void {
    this.obligations.push({ ...situation, name: `${situation.name} ${does}`, goal });
  }
}

function assuming(setting: Setting, more: readonly Labelled[]): Setting {
  return { ...setting, hypotheses: [...setting.hypotheses, ...more] };
}

function predicatesOf({ requirements }: Step): Labelled[] {
  return requirements.flatMap(({ rule, condition }) =>
    rule === undefined ? [] : { label: `the predicate of ${rule}`, formula: condition },
  );
}

function hasEnded(state: State): Labelled {
  return { label: "the run has ended", formula: state.read(apply("finished")) };
}

function usesSomethingUp({ measures }: Theory, { before, after }: Step): Labelled {
  const noneGrows = measures.map(({ variable, formula }) =>
    quantified("forall", [variable], operation("->", after.read(formula), before.read(formula))),
  );
  const shrinks = measures.map(({ variable, formula }) =>
    quantified("exists", [variable], operation("and", before.read(formula), not(after.read(formula)))),
  );
  return {
    label: `one of these shrinks, and none grows: ${measures.map(({ says }) => says).join("; ")}`,
    formula: joined("and", [...noneGrows, joined("or", shrinks)]),
  };
}

function isStrictOrder(state: State, order: string): Labelled {
  const precedes = (...names: string[]): Term => apply(order, ...names.map(variable));
  const chain = operation("and", precedes("X", "Y"), precedes("Y", "W"));
  const laws = operation("and", not(precedes("X", "X")), operation("->", chain, precedes("X", "W")));
  return {
    label: `${order} is irreflexive and transitive`,
    formula: state.read(quantified("forall", ["X", "Y", "W"], laws)),
  };
}
