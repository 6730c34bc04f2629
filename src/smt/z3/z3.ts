import { LimitError } from "../../text/errors.js";
import type { BitsOperator, Comparison } from "../circuit/circuit.js";
import { Allowance, Spent } from "./allowance.js";
import { startModule, type Module, type Native } from "./module.js";

/** A pointer into Z3's heap. */
export type Ast = number;

const FUNCTIONS = [
  "inc_ref", "dec_ref", "del_context", "get_error_code", "get_app_decl", "get_numeral_string",
  "mk_bool_sort", "mk_bv_sort", "mk_int_symbol", "mk_const", "mk_true", "mk_not", "mk_or",
  "mk_eq", "mk_ite", "mk_bvslt", "mk_bvult", "mk_bvadd", "mk_bvsub", "mk_bvmul", "mk_bvsdiv",
  "mk_bvudiv", "mk_bvsrem", "mk_bvurem", "mk_bvand", "mk_bvor", "mk_bvxor", "mk_bvshl", "mk_bvashr", "mk_bvlshr",
  "mk_simple_solver", "mk_solver_for_logic", "solver_inc_ref", "solver_dec_ref", "solver_push", "solver_pop",
  "solver_assert", "solver_check_assumptions", "solver_get_model", "solver_get_unsat_core",
  "solver_get_reason_unknown", "model_inc_ref", "model_dec_ref", "model_get_const_interp",
  "ast_vector_inc_ref", "ast_vector_dec_ref", "ast_vector_size", "ast_vector_get",
] as const; // prettier-ignore

const SETTINGS = {
  ctrl_c: "false",
  "model.compact": "false",
  "combined_solver.solver2_unknown": "0",
  "smt.relevancy": "0",
  "smt.auto_config": "false",
};

/** A solver keeps something of every query, so it is replaced after this many. */
const QUERIES_PER_SOLVER = 64;

export interface QueryKind {
  readonly theories: boolean;
  /** The same query must give the same assignment, whatever was solved before it. That costs a new solver. */
  readonly repeatable: boolean;
  /** Its search matters more than its setting up. */
  readonly isLarge: boolean;
}

let loading: Promise<Z3> | undefined;

/** Starts Z3 once for this thread, and again after it has trapped or been stopped in a query. */
export async function loadZ3(): Promise<Z3> {
  for (;;) {
    const started = (loading ??= startZ3());
    const z3 = await started;
    if (z3.isSound) return z3;
    if (loading === started) loading = undefined;
  }
}

/** Hands synchronous work a sound Z3. One kept across an `await` may be spoilt by another caller meanwhile. */
export async function withZ3<T>(work: (z3: Z3) => T): Promise<T> {
  for (;;) {
    const z3 = await loadZ3();
    if (z3.isSound) return work(z3);
  }
}

async function startZ3(): Promise<Z3> {
  const module = await startModule();
  for (const setting of Object.entries(SETTINGS))
    module.ccall("Z3_global_param_set", "void", ["string", "string"], setting);
  return new Z3(module);
}

/** Whether the error may have come from the middle of Z3's own code: a trap, a C++ exception or a full stack. */
function isCrash(error: unknown): boolean {
  return !(error instanceof Error) || error.name === "RuntimeError" || error instanceof RangeError;
}

/** One context, used for one query at a time. */
export class Z3 {
  private readonly api: Record<(typeof FUNCTIONS)[number], Native>;
  private readonly context: number;
  private readonly sorts: Record<"boolean" | "bits", Ast>;
  private readonly trueAst: Ast;
  /** Boolean constants, their negations and their declarations, which every query reuses. */
  private readonly literals: Ast[] = [];
  private readonly declarations: Ast[] = [];
  private readonly idleSolvers = new Map<boolean, { solver: number; queries: number }>();
  private solver = 0;
  /** How many queries `solver` has had. */
  private queries = 0;
  private model = 0;
  private owned: Ast[] = [];
  private buffer = { pointer: 0, length: 0 };
  private isInQuery = false;
  private allowance: Allowance | undefined;

  constructor(private readonly module: Module) {
    const configuration = module._Z3_mk_config!();
    const context = (this.context = module._Z3_mk_context_rc!(configuration));
    module._Z3_del_config!(configuration);
    module._set_noop_error_handler!(context);
    const bound = FUNCTIONS.map((name) => [name, module.exports[`Z3_${name}`]!.bind(undefined, context)]);
    const api = (this.api = Object.fromEntries(bound) as typeof this.api);
    this.sorts = {
      boolean: this.keep(api.mk_bool_sort()),
      bits: this.keep(api.mk_bv_sort(64)),
    };
    this.trueAst = this.keep(api.mk_true());
  }

  /** False once a query has crashed or been stopped: nothing in the module's heap can then be trusted, or freed. */
  get isSound(): boolean {
    return !this.isInQuery;
  }

  /** Runs `work` on an empty solver: the SAT core, or the SMT core if the query has bit-vectors. */
  query<T>(kind: QueryKind, work: (z3: Z3) => T): T {
    if (this.isInQuery) throw new Error("Z3 has not finished its last query");
    this.isInQuery = true;
    // The SMT core's choices depend on the numbers of terms, and so on all that their context has seen.
    const z3 = kind.theories && kind.repeatable ? new Z3(this.module) : this;
    const finish = (isReusable: boolean): void => {
      z3.close(kind, isReusable);
      if (z3 !== this) z3.dispose();
      this.isInQuery = false;
    };
    try {
      z3.open(kind);
      const result = work(z3);
      finish(!kind.repeatable);
      return result;
    } catch (error) {
      if (!isCrash(error)) finish(false);
      if (!isCrash(error) || error instanceof RangeError) throw error;
      throw new LimitError(
        /memory|OOM/.test(String(error)) ? "Z3 ran out of its 2 GiB of memory" : "Z3 failed",
      );
    }
  }

  private open({ theories, repeatable, isLarge }: QueryKind): void {
    const idle = repeatable ? undefined : this.idleSolvers.get(theories);
    if (idle) this.idleSolvers.delete(theories);
    this.solver = idle?.solver ?? this.newSolver(theories);
    this.queries = (idle?.queries ?? 0) + 1;
    // A push selects Z3's incremental core. An open scope adds a literal to each clause, which halves its speed.
    this.api.solver_push(this.solver);
    if (repeatable && isLarge) this.api.solver_pop(this.solver, 1);
  }

  private close({ theories }: QueryKind, isReusable: boolean): void {
    const { api, solver, queries } = this;
    this.dropModel();
    if (isReusable && queries < QUERIES_PER_SOLVER) {
      api.solver_pop(solver, 1);
      this.idleSolvers.set(theories, { solver, queries });
    } else api.solver_dec_ref(solver);
    for (const ast of this.owned) api.dec_ref(ast);
    this.owned = [];
  }

  private dispose(): void {
    this.module._free!(this.buffer.pointer);
    this.api.del_context();
  }

  /** The Boolean constant `index >> 1`, negated if `index` is odd. */
  literal(index: number): Ast {
    const { api, literals } = this;
    while (literals.length <= index) {
      const constant = this.keep(api.mk_const(api.mk_int_symbol(literals.length >> 1), this.sorts.boolean));
      literals.push(constant, this.keep(api.mk_not(constant)));
      this.declarations.push(api.get_app_decl(constant));
    }
    return literals[index]!;
  }

  bitsVariable(): Ast {
    return this.own(this.api.mk_const(this.api.mk_int_symbol(2 ** 28 + this.owned.length), this.sorts.bits));
  }

  numeral(value: bigint): Ast {
    const values = [this.context, String(value), this.sorts.bits];
    return this.own(this.module.ccall("Z3_mk_numeral", "number", ["number", "string", "number"], values));
  }

  apply(operator: BitsOperator | Comparison["operator"] | "ite", ...operands: Ast[]): Ast {
    return this.own(this.api[operator === "=" ? "mk_eq" : (`mk_${operator}` as const)](...operands));
  }

  /** There must be at least one term. */
  assertAny(terms: readonly Ast[]): void {
    const { api } = this;
    api.solver_assert(
      this.solver,
      terms.length === 1 ? terms[0]! : api.mk_or(terms.length, this.array(terms)),
    );
  }

  /** Whether the assertions and assumptions can all hold. It blocks until it knows, or `Deadline.enforce` stops it. */
  check(assumptions: readonly Ast[]): boolean {
    const { api } = this;
    if (api.get_error_code() !== 0) throw new Error("Z3 refused a constraint");
    this.dropModel();
    this.allowance?.beforeCheck();
    const result = api.solver_check_assumptions(this.solver, assumptions.length, this.array(assumptions));
    if (result !== 0) return result > 0;
    if (this.allowance && !api.get_error_code()) throw new Spent();
    const why = api.get_error_code()
      ? "an error"
      : this.module.UTF8ToString(api.solver_get_reason_unknown(this.solver));
    throw new LimitError(`Z3 gave up: ${why}`);
  }

  /** The result of `work`, or nothing if its checks, with the caller's work around each, take more steps. */
  within<T>(steps: number, stepsAroundCheck: number, work: () => T): T | undefined {
    this.allowance = new Allowance(this.module, this.context, this.solver, steps, stepsAroundCheck);
    try {
      return this.allowance.spendOn(work);
    } finally {
      this.allowance = undefined;
    }
  }

  /** After a check that succeeded. A constant that the model leaves open is false. */
  isTrue(constant: number): boolean {
    const declaration = this.declarations[constant];
    return (
      declaration !== undefined &&
      this.api.model_get_const_interp(this.currentModel(), declaration) === this.trueAst
    );
  }

  bitsOf(constant: Ast): bigint {
    const { api } = this;
    const value = api.model_get_const_interp(this.currentModel(), api.get_app_decl(constant));
    return value ? BigInt(this.module.UTF8ToString(api.get_numeral_string(value))) : 0n;
  }

  /** After a check that failed: assumptions that cannot hold together. */
  unsatCore(): Set<Ast> {
    const { api } = this;
    const vector = api.solver_get_unsat_core(this.solver);
    api.ast_vector_inc_ref(vector);
    const core = new Set(
      Array.from({ length: api.ast_vector_size(vector) }, (_, index) => api.ast_vector_get(vector, index)),
    );
    api.ast_vector_dec_ref(vector);
    return core;
  }

  private newSolver(theories: boolean): number {
    const { api, module, context } = this;
    // After a push, the solver for QF_BV is Z3's SAT core with the fewest layers around it.
    const logic = (): number =>
      module.ccall("Z3_mk_string_symbol", "number", ["number", "string"], [context, "QF_BV"]);
    const solver = theories ? api.mk_simple_solver() : api.mk_solver_for_logic(logic());
    api.solver_inc_ref(solver);
    return solver;
  }

  private currentModel(): number {
    if (!this.model) this.api.model_inc_ref((this.model = this.api.solver_get_model(this.solver)));
    return this.model;
  }

  private dropModel(): void {
    if (this.model) this.api.model_dec_ref(this.model);
    this.model = 0;
  }

  /** On the heap, because a long array would overflow the WebAssembly stack. */
  private array(items: readonly Ast[]): number {
    if (items.length > this.buffer.length) {
      this.module._free!(this.buffer.pointer);
      this.buffer = { pointer: this.module._malloc!(8 * items.length), length: 2 * items.length };
    }
    const heap = this.module.HEAPU32;
    const start = this.buffer.pointer >>> 2;
    for (let index = 0; index < items.length; index++) heap[start + index] = items[index]!;
    return this.buffer.pointer;
  }

  private keep(ast: Ast): Ast {
    this.api.inc_ref(ast);
    return ast;
  }

  private own(ast: Ast): Ast {
    if (!ast) throw new Error("Z3 refused a term");
    this.owned.push(this.keep(ast));
    return ast;
  }
}
