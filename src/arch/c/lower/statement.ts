import { newLabel, type Label } from "../../../program/assemble.js";
import { binary } from "../../../program/expression.js";
import { cached } from "../../../text/cached.js";
import type { Case, Expr, Statement } from "../parse/syntax.js";
import { errorAt } from "../preprocess/tokens.js";
import { discard } from "./access.js";
import { negation } from "./code.js";
import { lowerDeclaration } from "./declaration.js";
import { lowerConstant, lowerExpression, lowerValue } from "./expression.js";
import type { Lowering } from "./lowering.js";
import { constantIn, integer, operand } from "./operand.js";
import { checkTested, combine, converted, typeOfBoth } from "./operators.js";
import { LONG_TYPE } from "./types.js";

/** A compiler barrier, which changes nothing since no code is reordered, or a hint that the thread spins. */
const HARMLESS_ASSEMBLY = /^(|pause|yield|nop|rep;? ?nop)$/;

export function lowerStatement(lowering: Lowering, statement: Statement): void {
  const { code } = lowering;
  lowering.visiting(statement.first, () => {
    if (statement.kind === "block")
      return lowering.scoped(() => statement.body.forEach((inner) => lowerStatement(lowering, inner)));
    lowering.quoting(statement, () => {
      switch (statement.kind) {
        case "declaration":
        case "staticAssert":
          return lowerDeclaration(lowering, statement);
        case "expression":
          return discard(lowering, lowerExpression(lowering, statement.expression));
        case "if":
          return lowerIf(lowering, statement);
        case "while":
        case "do":
        case "for":
          return lowering.scoped(() => lowerLoop(lowering, statement));
        case "switch":
          return lowerSwitch(lowering, statement);
        case "case":
          return code.place(labelFor(lowering, statement));
        case "label":
          code.place(labelFor(lowering, statement.name));
          code.isReachable ||= lowering.frame.definition!.hasBackwardGoto;
          return;
        case "goto":
          return code.jump(labelFor(lowering, statement.name));
        case "break":
        case "continue":
          return code.jump(lowering.exits[statement.kind]!);
        case "return":
          return lowering.frame.leave(
            statement.value && lowerExpression(lowering, statement.value),
            statement.first,
          );
        case "asm":
          if (
            statement.hasOperands ||
            !HARMLESS_ASSEMBLY.test(statement.template.replace(/\\[nt]/g, "").trim())
          )
            throw errorAt(
              statement.first,
              'assembly is not supported, other than "", "pause", "yield" and "nop"',
            );
      }
    });
  });
}

function labelFor({ frame: { labels } }: Lowering, key: string | Case): Label {
  return cached(labels, key, newLabel);
}

function branch(lowering: Lowering, condition: Expr, label: Label, jumpsIf: boolean): void {
  const value = lowerValue(lowering, condition);
  checkTested(lowering, value, condition.first);
  lowering.code.jump(label, jumpsIf ? value.expression : negation(value.expression));
}

function lowerIf(lowering: Lowering, { condition, then, otherwise }: Statement & { kind: "if" }): void {
  const { code } = lowering;
  const [second, end] = [newLabel(), newLabel()];
  branch(lowering, condition, second, false);
  lowerStatement(lowering, then);
  if (otherwise) code.jump(end);
  code.place(second);
  if (otherwise) lowerStatement(lowering, otherwise);
  code.place(end);
}

/** Each loop has one backward jump, at its bottom. */
function lowerLoop(lowering: Lowering, loop: Statement & { kind: "while" | "do" | "for" }): void {
  const { code } = lowering;
  const { condition, body } = loop;
  const [next, end] = [newLabel(), newLabel()];
  if (loop.kind === "for" && loop.start) lowerStatement(lowering, loop.start);
  const runsOnce = loop.kind === "do" && /^(0|false)$/.test(loop.condition.at.text);
  const head = runsOnce ? newLabel() : code.loopHead();
  lowering.within({ repeats: lowering.repeats || !runsOnce }, () => {
    if (loop.kind === "while") branch(lowering, loop.condition, end, false);
    else if (loop.kind === "for" && condition)
      lowering.quoting(condition, () => branch(lowering, condition, end, false));
    lowering.within({ exits: { break: end, continue: next } }, () => lowerStatement(lowering, body));
    code.place(next);
    const step = loop.kind === "for" && loop.step;
    if (step) lowering.quoting(step, () => discard(lowering, lowerExpression(lowering, step)));
    if (loop.kind !== "do") code.jump(head);
    else if (!runsOnce) branch(lowering, loop.condition, head, true);
  });
  code.place(end);
}

function lowerSwitch(
  lowering: Lowering,
  { value, cases, body, first }: Statement & { kind: "switch" },
): void {
  const { code } = lowering;
  const given = lowerValue(lowering, value);
  if (given.type.kind === "pointer")
    throw errorAt(value.first, "a switch needs an integer, but this is a pointer");
  const type = typeOfBoth(given.type, given.type);
  const chosen = operand(code.kept(given.expression), type);
  const end = newLabel();
  const seen = new Set<bigint | undefined>();
  for (const label of cases) {
    const [from, to] = [label.value, label.upTo].map(
      (bound) =>
        bound &&
        converted(lowering, integer(lowerConstant(lowering, bound, "a case"), LONG_TYPE), type, first),
    );
    if (seen.has(from && constantIn(from))) throw errorAt(label.first, "the switch has this case already");
    seen.add(from && constantIn(from));
    if (!from) continue;
    const { expression } = combine(lowering, to ? "ge" : "eq", chosen, from, first);
    const upper = to ? combine(lowering, "le", chosen, to, first).expression : undefined;
    code.jump(labelFor(lowering, label), upper ? binary("and", expression, upper) : expression);
  }
  const fallback = cases.find((label) => !label.value);
  code.jump(fallback ? labelFor(lowering, fallback) : end);
  lowering.within({ exits: { ...lowering.exits, break: end } }, () => lowerStatement(lowering, body));
  code.place(end);
}
