// Random single-threaded C programs. They have no undefined behaviour under `-fwrapv`, and no result that depends on
// an order that C leaves open: only statements have side effects.
import { framed } from "./random-c-frame.js";

const INTEGERS = [
  ...["int", "unsigned", "long", "unsigned long", "short", "unsigned short", "signed char", "unsigned char"],
  ...["long long", "int8_t", "uint16_t", "int32_t", "uint32_t", "uint64_t", "size_t", "intptr_t"],
];
const LITERALS = [
  ...["0", "1", "2", "3", "7", "100", "255", "256", "40000", "017", "5u", "9L", "'a'", "'\\n'", "'\\xff'"],
  ...[
    "0x80000000",
    "0x123456789abcdef0",
    "INT_MAX",
    "INT_MIN",
    "UINT_MAX",
    "UINT64_C(1)",
    "true",
    "GREEN",
    "BLUE",
    "N",
  ],
  ...[
    "sizeof(outer_t)",
    "sizeof grid[1]",
    "offsetof(outer_t, in[1].b)",
    "_Alignof(struct inner)",
    "sizeof QUOTE(a + b)",
  ],
];
const OPERATORS = ["+", "-", "*", "&", "|", "^"];
const TESTS = ["<", "<=", ">", ">=", "==", "!=", "&&", "||"];

/** Something that can be assigned to. Each call of `text` may pick other indices. */
interface Variable {
  readonly type: string;
  text(): string;
}

export function randomProgram(seed: number, statements: number): string {
  return new Writer(seed).program(statements);
}

class Writer {
  private state: bigint;
  private names = 0;
  private variables: Variable[] = [];
  private structs = ["s0", "s1"];
  private calls: (() => string)[] = [];
  /** The statements that leave what is being written. */
  private exits: (() => string)[] = [];
  private indexDepth = 0;
  private readonly types: Record<string, string> = {};

  constructor(seed: number) {
    this.state = BigInt(seed);
    for (const name of ["a", "b", "x", "p", "g0", "g1", "g2", "row", "grid", "own"])
      this.types[name] = this.type();
    for (const name of ["a0", "a1"]) this.types[name] = this.pick(INTEGERS);
  }

  private below(limit: number): number {
    this.state = BigInt.asUintN(64, this.state * 6364136223846793005n + 1442695040888963407n);
    return Number(this.state >> 33n) % limit;
  }

  private pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)]!;
  }

  private oneOf(...writers: (() => string)[]): string {
    return this.pick(writers)();
  }

  private type(): string {
    return this.pick([...INTEGERS, "bool", "enum colour", "word_t"]);
  }

  private fresh(): string {
    return `v${this.names++}`;
  }

  private index(length: number): string {
    if (this.indexDepth > 0 || this.below(3) > 0) return String(this.below(length));
    this.indexDepth++;
    const text = `(unsigned)${this.expression(1)} % ${length}`;
    this.indexDepth--;
    return text;
  }

  private variable(type: string, text: string | (() => string)): string {
    this.variables.push({ type, text: typeof text === "string" ? () => text : text });
    return this.variables.at(-1)!.text();
  }

  private members(struct: () => string): void {
    const { a, b, x, p } = this.types;
    this.variable(x!, () => `${struct()}.x`);
    this.variable(p!, () => `(&${struct()})->p`);
    this.variable(a!, () => `${struct()}.in[${this.index(2)}].a`);
    this.variable(b!, () => `${struct()}.in[${this.index(2)}].b[${this.index(2)}]`);
  }

  private expression(depth: number = 2): string {
    const inner = (): string => this.expression(depth - 1);
    const named = (): string => this.pick(this.variables).text();
    if (depth === 0) return this.oneOf(named, named, () => `(${this.pick(LITERALS)})`);
    return `(${this.oneOf(
      named,
      () => `${inner()} ${this.pick(OPERATORS)} ${inner()}`,
      () => `${inner()} ${this.pick(OPERATORS)} ${inner()} ${this.pick([...OPERATORS, ...TESTS])} ${inner()}`,
      () => `${inner()} ${this.pick(TESTS)} ${inner()}`,
      () => `${inner()} ${this.pick(["/", "%"])} ((${inner()} & 7) + 1)`,
      () => `${inner()} ${this.pick(["<<", ">>"])} (${inner()} & 31)`,
      () => `${this.pick(["-", "~", "!", "+"])}${inner()}`,
      () => `(${this.type()})${inner()}`,
      () => `${inner()} ? ${inner()} : ${inner()}`,
      () => `${this.pick(["MAX", "SECOND", "GLUE(cl, amp)"])}(${inner()}, ${inner()})`,
      () => `&row[${this.index(4)}] ${this.pick(["-", "<", "=="])} (row + ${this.index(3)})`,
      () => this.pick(["a0", "atomic_load(&a1)", "__atomic_load_n(&a0, __ATOMIC_ACQUIRE)", "table[2]"]),
      () => `sizeof(${inner()} + 0)`,
    )})`;
  }

  /** For an `outer_t`. */
  private initialiser(value: () => string): string {
    const values = (count: number): string => Array.from({ length: count }, value).join(", ");
    return this.oneOf(
      () => `{ ${values(1 + this.below(8))} }`,
      () => `{ ${value()}, { { ${value()}, { ${values(2)} } }, ${values(2)} } }`,
      () => `{ .p = ${value()}, .in[0].b[1] = ${values(3)}, .x = ${value()} }`,
      () => `{ .in = { [1] = { .b = { [1] = ${value()} } } }, ${value()}, }`,
    );
  }

  private block(depth: number, count: number, ...exits: (() => string)[]): string {
    const { variables, structs, exits: outer } = this;
    [this.variables, this.structs, this.exits] = [[...variables], [...structs], [...outer, ...exits]];
    const lines = Array.from({ length: count }, () => this.statement(depth));
    const own = this.variables.slice(variables.length).map((variable) => `NOTE(${variable.text()});`);
    [this.variables, this.structs, this.exits] = [variables, structs, outer];
    return `{\n${[...lines, ...own].join("\n")}\n}`;
  }

  private statement(depth: number): string {
    const simple = [this.assignment, this.assignment, this.declaration, this.atomic, this.call];
    return this.pick(depth > 0 ? [...simple, this.control, this.control] : simple).call(this, depth);
  }

  private assignment(): string {
    const target = (): string => this.pick(this.variables).text();
    const struct = (): string => this.pick(this.structs);
    const kept = this.fresh();
    const noted = (text: string): string => `{ long ${kept} = ${text}; NOTE(${kept}); }`;
    const plain = (): string => this.pick(["g0", "g1", "row[1]", "s0.x", "own"]);
    return this.oneOf(
      () => `${target()} ${this.pick(["", "", ...OPERATORS])}= ${this.expression()};`,
      () => `${target()} ${this.pick(["/", "%", "<<", ">>"])}= 1 + (${this.expression(1)} & 7);`,
      () => noted(this.pick([`(${plain()})++`, `--(${plain()})`, `(${target()})--`])),
      () => noted(`${this.expression(1)} ${this.pick(["&&", "||"])} (${plain()} += 3)`),
      () => noted(`(${plain()} = ${this.pick(LITERALS)}, ({ int t = ${this.expression(1)}; t * 2; }))`),
      () => `${struct()} = ${this.expression(1)} ? ${struct()} : ${struct()};`,
      () => `${struct()}.in[${this.below(2)}] = s1.in[${this.index(2)}];`,
      () => `${struct()} = (outer_t)${this.initialiser(() => this.expression(0))};`,
      () => this.pick(["memset(grid[1], 0, sizeof grid[1]);", "memcpy(&s0, &s1, sizeof s0);"]),
      () => `assert(MAX(${this.expression(0)} & 1, 1) == 1);`,
    );
  }

  private declaration(): string {
    const [name, type, value] = [this.fresh(), this.type(), this.expression()];
    const declared = (text: string, register: () => void): string => (register(), text);
    const pointed = this.pick(this.variables);
    return this.oneOf(
      () => `${type} ${this.variable(type, name)} = ${value};`,
      () => `static ${type} ${this.variable(type, name)} = ${this.pick(LITERALS)};`,
      () =>
        declared(`${type} ${name}[] = { ${value}, [2] = ${this.expression(0)} };`, () =>
          this.variable(type, () => `${name}[${this.index(3)}]`),
        ),
      () =>
        declared(`${pointed.type} *${name} = &${pointed.text()};`, () =>
          this.variable(pointed.type, `(*${name})`),
        ),
      () =>
        declared(`${this.types.row} *${name} = row + N; ${name} -= 2; ${name}++;`, () =>
          this.variable(this.types.row!, () => `${name}[-(int)(${this.index(3)})]`),
        ),
      () =>
        declared(`${type} *${name} = calloc(2, sizeof *${name});`, () =>
          this.variable(type, () => `(*(${name} + ${this.index(2)}))`),
        ),
      () =>
        declared(`outer_t ${name} = ${this.initialiser(() => this.expression(0))};`, () => {
          this.structs.push(name);
          this.members(() => name);
        }),
    );
  }

  private atomic(): string {
    const [object, result, value] = [this.pick(["a0", "a1"]), this.fresh(), this.expression(1)];
    const fetch = this.pick(["add", "sub", "and", "or", "xor"]);
    const operation = this.oneOf(
      () => `atomic_fetch_${fetch}_explicit(&${object}, given, ORDER)`,
      () => `__atomic_${fetch}_fetch(&${object}, given, __ATOMIC_RELAXED)`,
      () => `atomic_exchange(&${object}, given)`,
      () => `${object} ${this.pick(["", ...OPERATORS])}= given`,
      () => this.pick([`${object}++`, `--${object}`]),
      () => `atomic_compare_exchange_strong(&${object}, &expected, given)`,
      () => `__sync_val_compare_and_swap(&${object}, expected, given)`,
      () => this.pick(["atomic_flag_test_and_set(&flag)", "(atomic_flag_clear_explicit(&flag, ORDER), 2)"]),
    );
    const locals = `${this.types[object]} expected = ${this.pick([object, "1"])}; ${this.pick(INTEGERS)} given = ${value};`;
    return `{ ${locals} long ${result} = ${operation}; NOTE(${result}); NOTE(expected); }`;
  }

  private call(): string {
    return this.calls.length > 0 ? this.pick(this.calls)() : this.assignment();
  }

  private control(depth: number): string {
    const [name, test] = [this.fresh(), this.expression()];
    const body = (...exits: string[]): string =>
      this.block(depth - 1, 1 + this.below(2), ...exits.map((exit) => () => exit));
    const loopBody = (): string => body("break;", "continue;");
    return this.oneOf(
      () => `if (${test}) ${body()} else ${body()}`,
      () => `if (${test}) ${this.exits.length > 0 ? this.pick(this.exits)() : body()}`,
      () => `for (int ${name} = 0; ${name} < N; ${name}++) { NOTE(${name}); ${loopBody()} }`,
      () => `{ unsigned char ${name} = 2; while (${name}--) ${loopBody()} }`,
      () => `{ int ${name} = 0; do ${loopBody()} while (++${name} < 2); }`,
      () => `{ int ${name} = 0; ${name}: ${body()} if (++${name} < 2) goto ${name}; }`,
      () => `{ ${body(`goto ${name};`)} NOTE(1); ${name}:; }`,
      () =>
        `switch (${test} % 4) {\ncase 0: ${body("break;")}\ncase -1: case 2: ${body()} break;\ndefault: ${body()}\ncase 3: ${body()}\n}`,
    );
  }

  private helper(): string {
    const [name, target, returned] = [this.fresh(), this.pick(this.variables), this.type()];
    const { variables, structs } = this;
    this.variables = [...variables];
    this.structs = [...structs, "copy"];
    const givesStruct = this.below(3) === 0;
    const [first, second] = [this.type(), target.type];
    this.variable(first, "n");
    this.variable(second, "(*out)");
    this.members(() => "copy");
    const leave = (): string => `return ${givesStruct ? this.pick(["copy", "s0"]) : this.expression(0)};`;
    const last = leave();
    const body = this.block(1, 3, () => last);
    [this.variables, this.structs] = [variables, structs];
    this.calls.push(() => {
      const [local, result] = [this.fresh(), this.fresh()];
      const call = `${name}(${this.expression(1)}, &${this.pick([local, local, target.text()])}, ${this.pick(this.structs)})`;
      return `{ ${second} ${local} = 1; long ${result} = ${call}${givesStruct ? ".in[1].a" : ""}; NOTE(${result}); NOTE(${local}); }`;
    });
    return `static inline ${givesStruct ? "outer_t" : returned} ${name}(${first} n, ${second} *out, outer_t copy) {\n${body}\n${last}\n}`;
  }

  program(statements: number): string {
    const { row, grid } = this.types;
    const literal = (): string => this.pick(LITERALS.slice(0, -5));
    for (const name of ["g0", "g1", "g2", "own"]) this.variable(this.types[name]!, name);
    this.variable(row!, () => `row[${this.index(3)}]`);
    this.variable(grid!, () => `grid[${this.index(2)}][${this.index(3)}]`);
    this.members(() => this.pick(["s0", "s1"]));
    const helpers = `${this.helper()}\n${this.helper()}`;
    const work = this.block(2, statements);
    const initialiser = (): string => this.initialiser(literal);
    return framed({
      types: this.types,
      helpers,
      work,
      literal,
      initialiser,
      below: (limit) => this.below(limit),
    });
  }
}
