import { newLabel } from "../../../program/assemble.js";
import { register } from "../../../program/expression.js";
import { suggestion } from "../../../text/suggest.js";
import { plural } from "../../../text/words.js";
import type { Expr, FunctionDefinition } from "../parse/syntax.js";
import { errorAt, type Token } from "../preprocess/tokens.js";
import { assignable, copy, discard, temporaryObject, valueOf } from "./access.js";
import { atomicFunction, atomicNames } from "./atomics.js";
import { declareLocal } from "./declaration.js";
import { asResult, lowerExpression, lowerValue } from "./expression.js";
import { libraryFunctions } from "./library.js";
import type { Frame, Lowering } from "./lowering.js";
import { constantIn, operand, type Meaning } from "./operand.js";
import { derive, resolveParameter, resolveSpecifiers } from "./resolve.js";
import { Scope } from "./scopes.js";
import { Unsequenced } from "./sequencing.js";
import { lowerStatement } from "./statement.js";
import { isScalar } from "./types.js";

export type Call = Expr & { kind: "call" };
export type BuiltIn = (lowering: Lowering, call: Call) => Meaning;

export function lowerCall(lowering: Lowering, call: Call): Meaning {
  const { at, callee } = call;
  const { scope, unit } = lowering;
  const named = callee.kind === "name" ? scope.find(at.text) : undefined;
  if (callee.kind !== "name" || (named && named.kind !== "function"))
    return callThroughPointer(lowering, call);
  const definition = unit.definitionOf(at.text);
  if (definition) return inline(lowering, call, definition);
  const builtIn = builtInNamed(at.text);
  if (builtIn) return builtIn(lowering, call);
  const hint = suggestion(at.text, [
    ...unit.globals.names(false).filter((name) => name !== at.text),
    ...atomicNames(),
    ...libraryFunctions().keys(),
  ]);
  throw errorAt(at, `"${at.text}" is not supported: it is neither built in nor defined in this file${hint}`);
}

export function builtInNamed(name: string): BuiltIn | undefined {
  return libraryFunctions().get(name) ?? atomicFunction(name);
}

function callThroughPointer(lowering: Lowering, call: Call): Meaning {
  const { code, unit } = lowering;
  const { position } = code;
  const known = constantIn(lowerValue(lowering, call.callee));
  const definition = known === undefined || code.position > position ? undefined : unit.functionAt(known);
  if (definition) return inline(lowering, call, definition);
  // As in `if (callback) callback();`, where it is given null.
  if (!code.isReachable) return { kind: "void", name: "this call", at: call.at };
  throw errorAt(
    call.callee.first,
    "a call through a function pointer is only supported if the pointer is a constant that names a function",
  );
}

export function checkArgumentCount({ at, given }: Call, count: number, takesMore: boolean = false): void {
  if (given.length < count || (given.length > count && !takesMore))
    throw errorAt(at, `${at.text} takes ${plural(count, "argument")}, not ${given.length}`);
}

/** Lowers a function's statements in a frame of their own, once `bind` has declared its parameters. */
export function lowerBody(
  lowering: Lowering,
  frame: Frame & { definition: FunctionDefinition },
  bind: () => void,
): void {
  const { definition } = frame;
  const scope = new Scope(lowering.unit.globals);
  lowering.within(
    { frame, scope, exits: {}, repeats: lowering.repeats || definition.hasBackwardGoto },
    () => {
      bind();
      for (const statement of definition.body) lowerStatement(lowering, statement);
    },
  );
}

/** Copies a function's body to its call. */
function inline(lowering: Lowering, call: Call, definition: FunctionDefinition): Meaning {
  const { code, unit } = lowering;
  const { parameters, specifiers, declarator, body } = definition;
  const at = { ...call.at, text: declarator.at.text };
  for (let frame: Frame | undefined = lowering.frame; frame; frame = frame.caller)
    if (frame.definition === definition)
      throw errorAt(at, `recursion is not supported: ${at.text} calls itself`);
  checkArgumentCount({ ...call, at }, parameters.length, definition.isVariadic);
  const operands = new Unsequenced(lowering, at);
  const given = call.given.map((expr) =>
    operands.add(() => asResult(lowering, lowerExpression(lowering, expr))),
  );

  const type = lowering.within({ scope: new Scope(unit.globals) }, () =>
    derive(lowering, resolveSpecifiers(lowering, specifiers), {
      derivations: declarator.derivations.slice(0, -1),
    }),
  );
  const [end, target] = [newLabel(), code.hidden(at.text)];
  const returnsOnce = definition.returns === 1 && body.at(-1)?.kind === "return";
  let result: Meaning = { kind: "void", name: at.text, at };
  if (isScalar(type)) result = operand(register(target), type);
  else if (type.kind !== "void") result = temporaryObject(lowering, call, type, at);
  const leave = (meaning: Meaning | undefined, where: Token): void => {
    if (!meaning) {
      if (result.kind !== "void") throw errorAt(where, `${at.text} must return a value`);
    } else if (result.kind === "void") discard(lowering, meaning);
    else if (result.kind === "object") copy(lowering, result, meaning, where);
    else {
      const value = assignable(lowering, valueOf(lowering, meaning), result.type, where);
      if (returnsOnce && constantIn(value) !== undefined) result = operand(value.expression, value.type);
      else code.assign(target, value.expression);
      if (returnsOnce) result = { ...result, pointsTo: value.pointsTo };
    }
    if (!returnsOnce) code.jump(end);
  };
  const start = code.position;
  lowerBody(
    lowering,
    { definition, caller: lowering.frame, path: lowering.keyOf(call), labels: new Map(), leave },
    () =>
      parameters.forEach((parameter, index) => {
        if (!parameter.declarator.name) return;
        const { first } = call.given[index]!;
        declareLocal(
          lowering,
          parameter.declarator,
          resolveParameter(lowering, parameter),
          () => given[index]!,
          first,
        );
      }),
  );
  if (definition.returns > Number(returnsOnce)) code.place(end);
  if (code.position > start) code.endOfCall = code.position;
  return result;
}
