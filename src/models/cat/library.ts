/** The names that every model starts with: herd's predefined ones, and its standard library. */
export const PRELUDE = String.raw`
let M = R | W
let RMW = R & W
let emptyset = {}
let id = [_]
let po-loc = po & loc
let rfi = rf & int and rfe = rf & ext
let coi = co & int and coe = co & ext
let fri = fr & int and fre = fr & ext
let invrf = rf^-1
let FW = W \ domain(co)
let co0 = co & (IW * _ | _ * FW)

(* No access is implicit or split into parts. *)
let Exp = M and NExp = {} and Sc = {} and NT = {} and LKW = {}
let si = [M] and sm = [M]
let amo = rmw & (Locked * Locked) and lxsx = rmw \ (Locked * Locked)

(* A Reconcile straight after a Commit orders earlier stores before later loads. *)
let Fence.w.r = Fence.w.r | range([Commit]; (po \ (po; [M]; po)); [Reconcile])
let MFENCE = Fence.rw.rw and LFENCE = Fence.r.r and SFENCE = Fence.w.w

let toid(S) = [S]
let fencerel(S) = po; [S]; po
let ctrlcfence(r, S) = r; [S]; po
let udr(r) = domain(r) | range(r)
let imply(a, b) = ~a | b
let nodetour(direct, first, second) = direct \ (first; second)
let singlestep(r) = r \ (r; r)
`;

/** herd has these, so a `try` must not pass over them as if it had not. */
export const UNSUPPORTED_NAMES: ReadonlySet<string> = new Set(
  [
    "B BCC BR PoD PRED DATA NDATA Rreg Wreg SPEC EXEC iico_data iico_ctrl iico_order rf-reg same-instance same-instr",
    "same-static control depend tst success pco partition classes classes-loc linearisations tag2events tag2instrs",
    "tag2scope fromto map cross generate_cos generate_orders delift different-values same-value loc2events",
  ].flatMap((names) => names.split(" ")),
);

/** The orders that herd reads off each thread's accesses to one location, and then imposes on co. */
function observedCoherence(loadPairs: boolean): string {
  const seen = `[W]; po-loc; [W] | rf; po-loc; [W] | rf; [W] | ([W]; po-loc; invrf${loadPairs ? " | rf; po-loc; invrf" : ""}) \\ id`;
  return `acyclic co | ${seen} as ConsCo`;
}

/** The solver chooses co, so these stand in for herd's files even where those are at hand. */
export const BUILT_IN_FILES: ReadonlyMap<string, string> = new Map([
  ...["stdlib.cat", "cos.cat", "cos-no-opt.cat", "ncos.cat", "cross.cat", "ncross.cat"].map(
    (file) => [file, ""] as const,
  ),
  ["cos-opt.cat", observedCoherence(true)],
  ["cos-ok-opt.cat", observedCoherence(true)],
  ["cosllh.cat", observedCoherence(false)],
]);
