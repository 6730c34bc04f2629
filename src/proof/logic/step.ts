import { InputError } from "../../text/errors.js";
import { bind, State, type Bindings } from "./state.js";
import { type Block, type Term } from "./syntax.js";
import type { Theory } from "./theory.js";

export interface Requirement {
  readonly condition: Term;
  /** The rule whose predicate it is part of, if any. */
  readonly rule: string | undefined;
}

/** Blocks that run one after another from an arbitrary state, with one list of arbitrary arguments. */
export class Step {
  readonly before: State;
  after: State;
  /** A constant for each parameter of the last block, such as `the.L`. */
  readonly arguments: Bindings;
  readonly requirements: Requirement[] = [];
  /** The symbols that are assigned outside a rule. */
  readonly assignedOutsideRules = new Set<string>();

  constructor(
    private readonly theory: Theory,
    blocks: readonly Block[],
  ) {
    this.after = this.before = State.arbitrary(theory);
    const parameters = blocks.at(-1)?.parameters ?? [];
    this.arguments = new Map(
      parameters.map((parameter) => [parameter, this.before.signature.arbitrary("the", parameter)]),
    );
    for (const block of blocks) this.run(block, [...this.arguments.values()], undefined);
  }

  private run(block: Block, args: readonly Term[], outerRule: string | undefined): void {
    const rule = block.kind === "rule" ? block.name : outerRule;
    const bindings = bind(block, args);
    const read = (term: Term): Term => this.after.read(term, bindings);
    for (const statement of block.body) {
      if (statement.kind === "require")
        this.requirements.push({ condition: read(statement.condition), rule });
      else if (statement.kind === "assign") {
        if (rule === undefined) this.assignedOutsideRules.add(statement.to.name);
        this.after = this.after.after(statement.to, bindings, statement.place);
      } else {
        const called =
          this.theory.block("procedure", statement.name) ?? this.theory.block("rule", statement.name);
        if (!called) throw new InputError(`unknown procedure or rule ${statement.name}`, statement.place);
        this.run(called, statement.args.map(read), rule);
      }
    }
  }
}
