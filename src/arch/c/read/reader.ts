import { assemble } from "../../../program/assemble.js";
import type { DialectReader, Reading, ThreadCode } from "../../../litmus/dialect.js";
import { atFinalClauses, CLAUSE_KEYWORDS } from "../../../litmus/read-condition.js";
import { threadNumberIn } from "../../../litmus/register-reference.js";
import { readThreadNumber } from "../../../litmus/table.js";
import { INT } from "../../../litmus/types.js";
import { isCName, Scopes } from "./scopes.js";
import { CStatementReader } from "./statement.js";
import { readBaseType, readPointers, unsupportedType } from "./types.js";
import { Evaluator } from "./values.js";

/** herd's C: a function for each thread, whose parameters point to the locations of the same names. */
export const C: DialectReader = {
  name: "C",
  register: (name) => (isCName(name) ? { name, rank: 0 } : undefined),
  registerSpellings: [],
  isSourceLanguage: true,
  registerWidth: 4,
  controlEndsAtJoin: true,
  hasNull: true,
  refusesType: ({ width, signed }, written) =>
    width === INT.width && signed ? undefined : unsupportedType(written),
  readThreads,
};

function readThreads(reading: Reading): ThreadCode[] {
  const { scanner } = reading;
  const threads = new Map<number, ThreadCode>();
  const warned = new Set<string>();
  do {
    scanner.accept("void");
    if (threads.size > 0 && threadNumberIn(scanner.word) === undefined) {
      throw scanner.expected("another thread or a condition", CLAUSE_KEYWORDS);
    }
    const number = readThreadNumber(scanner, threads);
    const scopes = new Scopes(scanner);
    readParameters(reading, scopes);
    scanner.inC = true;
    scanner.expect("{");
    const body = new CStatementReader(scanner, scopes, new Evaluator(reading, warned)).body();
    scanner.inC = false;
    scanner.expect("}");
    scanner.accept(";");
    threads.set(number, { number, code: assemble(body) });
  } while (!atFinalClauses(scanner));
  return [...threads.values()];
}

function readParameters({ scanner, locations }: Reading, scopes: Scopes): void {
  scanner.expect("(");
  if (scanner.is("void") && scanner.isFollowedBy(")")) scanner.advance();
  if (scanner.accept(")")) return;
  do {
    const type = readPointers(scanner, readBaseType(scanner));
    if (type.pointers === 0) throw scanner.expected('"*", since a parameter points to a shared location');
    scopes.declareParameter(type, locations.addressOf);
  } while (scanner.accept(","));
  if (!scanner.accept(")")) throw scanner.expected('"," or ")"');
}
