import type { Deadline } from "../text/deadline.js";
import { LimitError } from "../text/errors.js";
import type { BitsOperator, Comparison } from "./circuit.js";
import { startModule, type Module, type Native } from "./z3-module.js";

/** A pointer into Z3's heap. */
export type Ast = number;

const FUNCTIONS = [
  "inc_ref", "dec_ref", "del_context", "get_error_code", "get_app_decl", "get_numeral_string",
  "mk_bool_sort", "mk_int_sort", "mk_bv_sort", "mk_int_symbol", "mk_const", "mk_true", "mk_not", "mk_or",
  "mk_eq", "mk_ite", "mk_lt", "mk_bvslt", "mk_bvult", "mk_bvadd", "mk_bvsub", "mk_bvmul", "mk_bvsdiv",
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
  "smt.arith.solver": "2",
  "smt.relevancy": "0",
  "smt.auto_config": "false",
};

/** A solver keeps something of every query, so it is replaced after this many. */
const QUERIES_PER_SOLVER = 64;
/** A low guess at the steps that Z3 counts in a millisecond, until a long check has measured them. */
const SLOWEST_RATE = 100;

export interface QueryKind {
  readonly theories: boolean;
  /** The same query must give the same assignment, whatever was solved before it. That costs a new solver. */
  readonly repeatable: boolean;
}

let loading: Promise<Z3> | undefined;

/** Starts Z3 once for this thread, or again if it has failed. */
export function loadZ3(): Promise<Z3> {
  return (loading ??= startModule().then((module) => {
    for (const setting of Object.entries(SETTINGS))
      module.ccall("Z3_global_param_set", "void", ["string", "string"], setting);
    return new Z3(module);
  }));
}

/** One context, used for one query at a time. */
export class Z3 {
  private readonly api: Record<(typeof FUNCTIONS)[number], Native>;
  private readonly context: number;
  private readonly sorts: Record<"boolean" | "integer" | "bits", Ast>;
  private readonly trueAst: Ast;
  /** Boolean constants, their negations and their declarations, which every query reuses. */
  private readonly literals: Ast[] = [];
  private readonly declarations: Ast[] = [];
  private readonly idleSolvers = new Map<boolean, { solver: number; queries: number }>();
  private solver = 0;
  private model = 0;
  private owned: Ast[] = [];
  private buffer = { pointer: 0, length: 0 };
  private stepLimit = 0;

  constructor(private readonly module: Module) {
    const configuration = module._Z3_mk_config!();
    const context = (this.context = module._Z3_mk_context_rc!(configuration));
    module._Z3_del_config!(configuration);
    module._set_noop_error_handler!(context);
    const bound = FUNCTIONS.map((name) => [name, module.exports[`Z3_${name}`]!.bind(undefined, context)]);
    const api = (this.api = Object.fromEntries(bound) as typeof this.api);
    this.sorts = {
      boolean: this.keep(api.mk_bool_sort()),
      integer: this.keep(api.mk_int_sort()),
      bits: this.keep(api.mk_bv_sort(64)),
    };
    this.trueAst = this.keep(api.mk_true());
  }

  /** Runs `work` on an empty solver: the SAT core, or the SMT core if the query has integers or bit-vectors. */
  query<T>({ theories, repeatable }: QueryKind, work: (z3: Z3) => T): T {
    if (!(theories && repeatable)) return this.run(theories, repeatable, work);
    // The SMT core's choices depend on the numbers of terms, and so on all that their context has seen.
    const own = new Z3(this.module);
    try {
      return own.run(theories, repeatable, work);
    } finally {
      if (loading) own.dispose();
    }
  }

  private dispose(): void {
    this.module._free!(this.buffer.pointer);
    this.api.del_context();
  }

  private run<T>(theories: boolean, repeatable: boolean, work: (z3: Z3) => T): T {
    const { api } = this;
    if (this.solver) throw new Error("Z3 is already in a query");
    const idle = repeatable ? undefined : this.idleSolvers.get(theories);
    if (idle) this.idleSolvers.delete(theories);
    const slot = idle ?? { solver: this.newSolver(theories), queries: 0 };
    this.solver = slot.solver;
    let reusable = false;
    try {
      api.solver_push(this.solver);
      const result = work(this);
      reusable = !repeatable && ++slot.queries < QUERIES_PER_SOLVER;
      return result;
    } catch (error) {
      if (!(error instanceof Error) || error.name !== "RuntimeError") throw error;
      // After a trap nothing in the module's heap can be trusted, or freed.
      loading = undefined;
      this.solver = 0;
      throw new LimitError(
        /memory|OOM/.test(error.message) ? "Z3 ran out of its 2 GiB of memory" : "Z3 failed",
      );
    } finally {
      if (this.solver) {
        this.dropModel();
        if (reusable) {
          api.solver_pop(this.solver, 1);
          this.idleSolvers.set(theories, slot);
        } else api.solver_dec_ref(this.solver);
        for (const ast of this.owned) api.dec_ref(ast);
        this.owned = [];
        this.solver = 0;
      }
    }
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

  constant(sort: "integer" | "bits"): Ast {
    return this.own(this.api.mk_const(this.api.mk_int_symbol(2 ** 28 + this.owned.length), this.sorts[sort]));
  }

  numeral(value: bigint): Ast {
    const values = [this.context, String(value), this.sorts.bits];
    return this.own(this.module.ccall("Z3_mk_numeral", "number", ["number", "string", "number"], values));
  }

  apply(operator: BitsOperator | Comparison["operator"] | "lt" | "ite", ...operands: Ast[]): Ast {
    return this.own(this.api[operator === "=" ? "mk_eq" : (`mk_${operator}` as const)](...operands));
  }

  assertAny(terms: readonly Ast[]): void {
    const { api } = this;
    if (terms.length === 0) return void api.solver_assert(this.solver, api.mk_not(this.trueAst));
    api.solver_assert(
      this.solver,
      terms.length === 1 ? terms[0]! : api.mk_or(terms.length, this.array(terms)),
    );
  }

  /**
   * Whether the assertions and assumptions can all hold. The call blocks the thread, so time is bounded by
   * giving Z3 a number of steps that should fit in half of what is left, again and again.
   */
  check(assumptions: readonly Ast[], deadline: Deadline): boolean {
    const { api } = this;
    if (api.get_error_code() !== 0) throw new Error("Z3 refused a constraint");
    this.dropModel();
    for (let rate = SLOWEST_RATE; ;) {
      deadline.check();
      const before = deadline.millisecondsLeft();
      this.limitSteps((before / 2 + 20) * rate);
      const result = api.solver_check_assumptions(this.solver, assumptions.length, this.array(assumptions));
      if (result !== 0) return result > 0;
      const why = api.get_error_code()
        ? "an error"
        : this.module.UTF8ToString(api.solver_get_reason_unknown(this.solver));
      if (!/cancel|resource|^unknown$/.test(why) || this.stepLimit === 0)
        throw new LimitError(`Z3 gave up: ${why}`);
      rate = Math.min(4 * rate, Math.max(rate, this.stepLimit / (before - deadline.millisecondsLeft())));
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

  private limitSteps(steps: number): void {
    // A power of two seldom changes from one check to the next. 0 is no limit.
    const limit = steps === Infinity ? 0 : 2 ** Math.min(31, Math.floor(Math.log2(steps)));
    if (limit === this.stepLimit) return;
    this.stepLimit = limit;
    const values = [this.context, "rlimit", String(limit)];
    this.module.ccall("Z3_update_param_value", "void", ["number", "string", "string"], values);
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
