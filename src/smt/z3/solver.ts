import { cached } from "../../text/cached.js";
import { forbidCycles, requireAcyclic } from "../circuit/acyclicity.js";
import { FALSE, not, TRUE, type Bits, type Circuit, type Edge, type Literal } from "../circuit/circuit.js";
import type { Ast, Z3 } from "./z3.js";

/** What the search for cycles after each check costs, in Z3's steps. */
const STEPS_PER_DENSE_EDGE = 2;

/** In clauses. A litmus test has some hundred, and an algorithm thousands. */
const LARGE_QUERY = 1000;

/** What a satisfying assignment gives to literals and terms. Valid until the next check. */
export interface Assignment {
  isTrue(literal: Literal): boolean;
  bitsOf(variable: Bits): bigint;
}

/** Hands a circuit to Z3 as clauses. `work` may add clauses to the circuit between checks. */
export function solve<T>(
  z3: Z3,
  circuit: Circuit,
  work: (solver: Solver) => T,
  repeatable: boolean = true,
): T {
  const orders = circuit.statements.flatMap((statement) =>
    statement.kind === "ordered" ? [statement.groups.flatMap(({ edges }) => edges)] : [],
  );
  const dense = orders.filter((edges) => !requireAcyclic(circuit, edges));
  return z3.query(
    { theories: circuit.hasBits, repeatable, isLarge: circuit.statements.length > LARGE_QUERY },
    (context) => work(new Solver(context, circuit, dense)),
  );
}

export class Solver implements Assignment {
  private statementsSent = 0;
  /** If the last check failed without asking Z3, the assumptions that it failed on. */
  private refutedBy: readonly Literal[] | undefined;
  /** The circuit has an empty clause. Z3 is not told: it would set up its slow preprocessing just for that. */
  private isContradictory = false;
  /** The literals whose truth Z3 knows the consequences of. A gate used one way round needs only that half. */
  private readonly defined = new Set<Literal>();
  private readonly pending: Literal[] = [];
  private readonly terms = new Map<Bits, Ast>();
  /** For each node: 0 if not yet evaluated, 1 if false, 2 if true. */
  private values = new Uint8Array(0);

  constructor(
    private readonly z3: Z3,
    private readonly circuit: Circuit,
    private readonly denseOrders: readonly (readonly Edge[])[],
  ) {}

  /** Whether the circuit can be satisfied with these literals true. */
  check(assumptions: readonly Literal[] = []): boolean {
    const follows = (hunch: Literal): boolean => this.search([...assumptions, hunch]);
    return this.circuit.hunches.some(follows) || this.search(assumptions);
  }

  private search(assumptions: readonly Literal[]): boolean {
    const hasCycles = (edges: readonly Edge[]): boolean =>
      forbidCycles(this.circuit, edges, (literal) => this.isTrue(literal));
    while (this.checkClauses(assumptions)) if (!this.denseOrders.some(hasCycles)) return true;
    return false;
  }

  private checkClauses(assumptions: readonly Literal[]): boolean {
    // Of a literal and its negation, Z3's core has only one.
    const given = new Set([TRUE, ...assumptions]);
    const clash = assumptions.find((literal) => given.has(not(literal)));
    this.refutedBy = clash === undefined ? undefined : clash <= TRUE ? [FALSE] : [clash, not(clash)];
    if (this.refutedBy) return false;
    const { statements, nodes } = this.circuit;
    for (; this.statementsSent < statements.length; this.statementsSent++) {
      const statement = statements[this.statementsSent]!;
      if (statement.kind === "clause") this.sendClause(statement.literals);
    }
    if (this.isContradictory) this.refutedBy = [];
    if (this.refutedBy) return false;
    const assumed = assumptions.filter((literal) => literal !== TRUE).map((literal) => this.use(literal));
    for (let literal; (literal = this.pending.pop()) !== undefined;) this.define(literal);
    if (this.values.length < nodes.length) this.values = new Uint8Array(2 * nodes.length);
    else this.values.fill(0);
    return this.z3.check(assumed);
  }

  /** Refutes the circuit's doubts one by one, until one can hold. That speeds up later checks with these assumptions. */
  settleDoubts(assumptions: readonly Literal[] = []): void {
    const refutations: Literal[][] = [];
    for (const doubt of this.circuit.doubts) {
      if (this.search([doubt, ...assumptions])) break;
      refutations.push(this.core([doubt, ...assumptions]));
    }
    for (const core of refutations) this.circuit.require(core.map(not));
  }

  /** As `check`, with as many of the wishes true as it readily can. It gives up the later ones first. */
  checkPreferring(wishes: readonly Literal[], assumptions: readonly Literal[] = []): boolean {
    let kept = wishes.filter((wish) => wish > TRUE);
    while (!this.check([...assumptions, ...kept])) {
      const obstacle = kept.length > 0 ? this.core(kept).at(-1) : undefined;
      if (obstacle === undefined) return false;
      kept = kept.filter((wish) => wish !== obstacle);
    }
    return true;
  }

  /** The result of `work`, or nothing if its checks take more than so many of Z3's steps. */
  within<T>(steps: number, work: () => T): T | undefined {
    const edges = this.denseOrders.reduce((sum, { length }) => sum + length, 0);
    return this.z3.within(steps, STEPS_PER_DENSE_EDGE * edges, work);
  }

  /** As `checkPreferring`, where there may well be no solution: the proof of that would be made again for each wish. */
  checkThenPrefer(wishes: readonly Literal[], assumptions: readonly Literal[]): boolean {
    if (!this.check(assumptions)) return false;
    return (
      wishes.every((wish) => wish === FALSE || this.isTrue(wish)) || this.checkPreferring(wishes, assumptions)
    );
  }

  /** After a check that failed: those of its assumptions that Z3 needed. */
  core(assumptions: readonly Literal[]): Literal[] {
    if (this.refutedBy) return assumptions.filter((literal) => this.refutedBy!.includes(literal));
    const core = this.z3.unsatCore();
    return assumptions.filter((literal) => core.has(this.z3.literal(literal)));
  }

  isTrue(literal: Literal): boolean {
    if (literal <= TRUE) return literal === TRUE;
    const index = literal >> 1;
    let value = this.values[index];
    if (!value) {
      // Z3 knows only half of a gate, so gates are evaluated here from their inputs.
      const node = this.circuit.nodes[index]!;
      const holds =
        node.kind === "and" ? node.inputs.every((input) => this.isTrue(input)) : this.z3.isTrue(index);
      value = this.values[index] = holds ? 2 : 1;
    }
    return (value === 2) !== ((literal & 1) === 1);
  }

  bitsOf(variable: Bits): bigint {
    const ast = this.terms.get(variable);
    return ast === undefined ? 0n : this.z3.bitsOf(ast);
  }

  /** Sends a clause, opening the small disjunctions in it, which saves them a variable. */
  private sendClause(literals: readonly Literal[], head?: Ast): void {
    const clause = head === undefined ? [] : [head];
    for (const literal of literals) {
      const node = this.circuit.nodes[literal >> 1]!;
      if (literal & 1 && node.kind === "and" && (node.inputs.length === 2 || literals.length === 1)) {
        for (const input of node.inputs) clause.push(this.use(not(input)));
      } else clause.push(this.use(literal));
    }
    if (clause.length === 0) this.isContradictory = true;
    else this.z3.assertAny(clause);
  }

  private use(literal: Literal): Ast {
    if (this.circuit.nodes[literal >> 1]!.kind !== "variable" && !this.defined.has(literal)) {
      this.defined.add(literal);
      this.pending.push(literal);
    }
    return this.z3.literal(literal);
  }

  private define(literal: Literal): void {
    const { z3 } = this;
    const node = this.circuit.nodes[literal >> 1]!;
    if (node.kind === "comparison") {
      this.defined.add(not(literal));
      const atom = z3.apply(node.operator, this.term(node.left), this.term(node.right));
      z3.assertAny([z3.apply("=", z3.literal(literal & ~1), atom)]);
    } else if (node.kind === "and") {
      const unless = z3.literal(not(literal));
      if (literal & 1) this.sendClause(node.inputs.map(not), unless);
      else for (const input of node.inputs) this.sendClause([input], unless);
    }
  }

  private term(bits: Bits): Ast {
    return cached(this.terms, bits, () => this.newTerm(bits));
  }

  private newTerm(bits: Bits): Ast {
    const { z3 } = this;
    switch (bits.kind) {
      case "constant":
        return z3.numeral(bits.value);
      case "variable":
        return z3.bitsVariable();
      case "apply":
        return z3.apply(bits.operator, this.term(bits.left), this.term(bits.right));
      case "ite":
        this.use(not(bits.condition));
        return z3.apply("ite", this.use(bits.condition), this.term(bits.then), this.term(bits.otherwise));
    }
  }
}
