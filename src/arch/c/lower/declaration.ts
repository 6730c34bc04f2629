import { constant } from "../../../program/expression.js";
import { locationOf, type Value } from "../../../program/value.js";
import type {
  Declaration,
  Declarator,
  FunctionDefinition,
  Initialiser,
  Specifiers,
} from "../parse/syntax.js";
import { errorAt, writtenAs, type Token } from "../preprocess/tokens.js";
import { assignable, copy, plainCells, store, valueOf } from "./access.js";
import { lowerConstant, lowerExpression } from "./expression.js";
import { InitialValues } from "./initialiser.js";
import type { Lowering } from "./lowering.js";
import { constantIn, integer, operand, variableAt, type Lvalue, type Meaning } from "./operand.js";
import { derive, resolveSpecifiers } from "./resolve.js";
import { cellsOf, describe, isScalar, sizeOf, type CType } from "./types.js";

export function lowerDeclaration(lowering: Lowering, declaration: Declaration): void {
  if (declaration.kind === "staticAssert") return checkStaticAssert(lowering, declaration);
  const { scope, unit } = lowering;
  const { specifiers, declarators } = declaration;
  const base = resolveSpecifiers(lowering, specifiers);
  for (const declarator of declarators) {
    const { at, initialiser } = declarator;
    if (declarator.isBitField) throw errorAt(at, "a bit-field is not supported");
    const type = derive(lowering, base, declarator);
    if (specifiers.storage === "typedef") scope.set(at.text, { kind: "type", type });
    else if (type.kind === "function" || (specifiers.storage === "extern" && !initialiser)) {
      if (!scope.own(at.text))
        scope.set(at.text, { kind: type.kind === "function" ? "function" : "external" });
    } else if (scope === unit.globals || specifiers.storage === "static")
      declareStatic(lowering, specifiers, declarator, type);
    else if (initialiser && initialiser.kind !== "list" && isScalar(type))
      declareLocal(
        lowering,
        declarator,
        type,
        () => lowerExpression(lowering, initialiser),
        declarator.equalsSign!,
      );
    else
      declareObject(lowering, type, initialiser, (complete) => allocateLocal(lowering, declarator, complete));
  }
}

export function checkStaticAssert(
  lowering: Lowering,
  assertion: Declaration & { kind: "staticAssert" },
): void {
  if (lowerConstant(lowering, assertion.condition, "the condition of a static assertion") === 0n)
    throw errorAt(assertion.first, `${writtenAs(assertion).text} fails`);
}

export function defineFunction({ scope }: Lowering, definition: FunctionDefinition): void {
  const { at } = definition.declarator;
  const earlier = scope.own(at.text);
  if (earlier && (earlier.kind !== "function" || earlier.definition))
    throw errorAt(at, `"${at.text}" is already defined`);
  scope.set(at.text, { kind: "function", definition });
}

/** A local or a parameter with one first value. If that is a constant and it never changes, its uses get the constant. */
export function declareLocal(
  lowering: Lowering,
  declarator: Declarator,
  type: CType,
  lowerFirst: () => Meaning,
  at: Token,
): void {
  const object = allocateLocal(lowering, declarator, type);
  const first = lowerFirst();
  if (!isScalar(type)) return copy(lowering, object, first, at);
  const value = assignable(lowering, valueOf(lowering, first), type, at);
  const known = declarator.mayChange ? undefined : constantIn(value);
  const isStandIn = known !== undefined && lowering.locals.isStandIn(known);
  // A condition may name the local, so it still gets its value.
  if (known === undefined || (lowering.hasNamedLocals && !isStandIn)) copy(lowering, object, value, at);
  if (known !== undefined && (!lowering.inLitmusThread || isStandIn || type.isConst))
    lowering.scope.set(declarator.at.text, { kind: "constant", value: operand(constant(known), value.type) });
}

/** A local of the thread's own function has a register of its name, unless it hides another. */
function allocateLocal(lowering: Lowering, declarator: Declarator, type: CType): Lvalue {
  const { scope, unit, namedLocals } = lowering;
  const { at } = declarator;
  const holder = scope.holderOf(at.text);
  const isNamed =
    isScalar(type) &&
    lowering.hasNamedLocals &&
    (!holder || holder === unit.globals || holder === unit.standard);
  const address = lowering.locals.allocate(
    lowering.keyOf(declarator),
    at.text,
    type,
    at,
    isNamed ? at.text : undefined,
  );
  scope.declare(at, { kind: "object", type, address });
  if (isNamed && lowering.locals.isStandIn(address)) {
    const earlier = namedLocals.has(at.text) ? namedLocals.get(at.text) : type;
    namedLocals.set(at.text, earlier && describe(earlier) === describe(type) ? type : undefined);
  }
  return variableAt(address, type, at);
}

/** An automatic object. Its initialiser may refer to it, unless that is what gives it a length. */
export function declareObject(
  lowering: Lowering,
  type: CType,
  initialiser: Initialiser | undefined,
  allocate: (type: CType) => Lvalue,
): Lvalue {
  const early =
    initialiser && type.kind === "array" && type.length === undefined ? undefined : allocate(type);
  const values = initialiser && new InitialValues(lowering, type, initialiser);
  const object = early ?? allocate(values!.type);
  if (!lowering.frame.definition)
    throw errorAt(object.at, "a compound literal outside a function is not supported");
  // Without an initialiser it starts at 0, which memory does without a store.
  if (!values && !lowering.locals.isStandIn(constantIn(object.address)!)) return object;
  const offsets = cellsOf(object.type, object.at);
  plainCells(object).forEach((cell, index) =>
    store(lowering, cell, values?.cells.get(offsets[index]!.offset) ?? integer(0), object.at),
  );
  return object;
}

/** A global, a `static` local or a `_Thread_local`, whose first value is there before any code runs. */
function declareStatic(
  lowering: Lowering,
  specifiers: Specifiers,
  declarator: Declarator,
  declared: CType,
): void {
  const { scope, unit } = lowering;
  const { at, initialiser } = declarator;
  const isGlobal = scope === unit.globals;
  const earlier = scope.own(at.text);
  // C lets a global be declared again, as long as only one declaration has an initialiser.
  if (
    earlier &&
    (!isGlobal ||
      (earlier.kind !== "external" &&
        (earlier.kind !== "object" || (initialiser && unit.initialised.has(earlier.address)))))
  )
    throw errorAt(at, `"${at.text}" is already declared`);
  if (earlier?.kind === "object" && !initialiser) return;
  if (specifiers.isThreadLocal)
    return scope.set(at.text, {
      kind: "threadLocal",
      at,
      ...constantCells(lowering, declared, initialiser, at),
    });

  if (isGlobal && !earlier && unit.locations.find(at.text) !== undefined)
    throw errorAt(at, `"${at.text}" is already in the initial state`);
  const address = isGlobal
    ? unit.locations.addressOf(at.text)
    : unit.locationFor(
        `static ${unit.idOf(declarator)}`,
        `${lowering.frame.definition!.declarator.name}.${at.text}`,
      );
  scope.set(at.text, { kind: "object", type: declared, address });
  const { type, cells } = constantCells(lowering, declared, initialiser, at);
  scope.set(at.text, { kind: "object", type, address });
  unit.setType(address, type, at);
  unit.setInitial(address, cells);
  if (initialiser) unit.initialised.add(address);
  if (initialiser && isConst(type) && !unit.isLitmus) unit.constants.add(locationOf(address));
}

function isConst(type: CType): boolean {
  return type.kind === "array" ? isConst(type.element) : type.isConst === true;
}

function constantCells(
  lowering: Lowering,
  declared: CType,
  initialiser: Initialiser | undefined,
  at: Token,
): { type: CType; cells: Map<number, Value> } {
  const takeBack = lowering.code.checkpoint();
  const values = initialiser && new InitialValues(lowering, declared, initialiser);
  takeBack();
  const cells = new Map<number, Value>();
  for (const [offset, value] of values?.cells ?? []) {
    const known = constantIn(value);
    if (known === undefined || lowering.locals.isStandIn(known))
      throw errorAt(at, `the initial value of ${at.text} must be a constant`);
    cells.set(offset, known);
  }
  const type = values?.type ?? declared;
  sizeOf(type, at);
  return { type, cells };
}
