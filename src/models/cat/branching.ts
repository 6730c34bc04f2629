import type { Elaborator } from "./elaborate.js";
import { faultAt, is, scopeWith, type Meaning, type Scope } from "./meaning.js";
import { errorAt, type Condition, type Expression, type TagClause } from "./syntax.js";
import { meetsVariants } from "./variants.js";

// `if` and `match`. Where the choice depends on the execution, both branches go into the graph.

export function meaningOfIf(
  elaborator: Elaborator,
  expression: Extract<Expression, { kind: "if" }>,
  scope: Scope,
): Meaning {
  const { condition, then, otherwise } = expression;
  const test = testOf(elaborator, condition, scope);
  if (typeof test === "boolean") return elaborator.evaluate(test ? then : otherwise, scope);
  const [first, second] = elaborator.inSomeExecutions([then, scope], [otherwise, scope]);
  return elaborator.algebra.ifEmpty(test, first!, second!, expression);
}

/** Whether the condition holds, or else a node that is empty exactly where it does. */
function testOf(elaborator: Elaborator, condition: Condition, scope: Scope): boolean | number {
  if (!("left" in condition)) return meetsVariants(condition, elaborator.variants);
  const { algebra } = elaborator;
  const { kind, left: span } = condition;
  const [left, right] = [
    elaborator.evaluate(condition.left, scope),
    elaborator.evaluate(condition.right, scope),
  ];
  if (kind === "in")
    return algebra.membersOf(right, condition.right).some((it) => algebra.isSame(left, it, span));
  if (!algebra.typeOf(left, right)) {
    if (kind === "=") return algebra.isSame(left, right, span);
    return is("nothing", algebra.binary("\\", left, right, span));
  }
  const missing = algebra.binary("\\", left, right, span);
  const difference =
    kind === "=" ? algebra.binary("|", missing, algebra.binary("\\", right, left, span), span) : missing;
  const node = algebra.node(difference, span);
  return algebra.graph.isEmpty(node) || node;
}

export function matchingClause<Body>(
  elaborator: Elaborator,
  { subject, clauses }: { readonly subject: Expression; readonly clauses: readonly TagClause<Body>[] },
  scope: Scope,
): Body {
  const meaning = elaborator.evaluate(subject, scope);
  if (!is("tag", meaning)) throw faultAt(subject, "expected a tag, since the clauses are for tags");
  const clause = clauses.find(({ tag }) => tag === undefined || tag === meaning.tag);
  if (!clause) throw faultAt(subject, `no clause is for ${meaning.tag}`);
  return clause.body;
}

export function meaningOfSetMatch(
  elaborator: Elaborator,
  expression: Extract<Expression, { kind: "matchSet" }>,
  scope: Scope,
): Meaning {
  const { algebra } = elaborator;
  const { subject, ifEmpty, parts, otherwise } = expression;
  const meaning = elaborator.evaluate(subject, scope);
  if (typeof meaning === "number") {
    if (algebra.graph.isEmpty(meaning)) return elaborator.evaluate(ifEmpty, scope);
    const refusal = errorAt(
      expression,
      '"match" can tell whether a set of events or a relation is empty, but taking it apart is not supported',
    );
    const inner = scopeWith(
      parts,
      parts.map(() => refusal),
      scope,
    );
    const [first, second] = elaborator.inSomeExecutions([ifEmpty, scope], [otherwise, inner]);
    return algebra.ifEmpty(meaning, first!, second!, expression);
  }
  const members = algebra.membersOf(meaning, subject);
  if (members.length === 0) return elaborator.evaluate(ifEmpty, scope);
  if (parts.length > 2) throw errorAt(expression, '"match" with a pattern of three parts is not supported');
  const startingWith = (member: Meaning, index: number): Meaning => {
    const rest = algebra.collection(members.toSpliced(index, 1), subject);
    return elaborator.evaluate(otherwise, scopeWith(parts, [member, rest], scope));
  };
  if (is("tag", members[0]!)) return startingWith(members[0], 0);
  // herd sorts sets and relations by their contents, so any of them may come first.
  const results = members.map(startingWith);
  if (results.every((result) => algebra.keyOf(result) === algebra.keyOf(results[0]!))) return results[0]!;
  throw errorAt(
    expression,
    'a "match" whose result depends on the order of a set of sets or relations is not supported',
  );
}
