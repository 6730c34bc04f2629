import { LIMITS, TOO_DEEP } from "../../../text/limits.js";
import { Source } from "../../../text/source.js";
import { grouped, plural } from "../../../text/words.js";
import { standardMacro } from "./standard-headers.js";
import { errorAfter, errorAt, placeOf, tokenAt, tokenise, unexpected, type Token } from "./tokens.js";

interface Macro {
  /** Absent in a macro that is used without parentheses. */
  readonly parameters?: readonly string[];
  /** Its last parameter takes all remaining arguments. */
  readonly isVariadic?: boolean;
  readonly body: readonly Token[];
}

const MOST_TOKENS = 1_000_000;

/** The macros that are defined, and their expansion by Prosser's algorithm. */
export class Macros {
  /** `undefined` hides a standard macro. */
  private readonly defined = new Map<string, Macro | undefined>();
  private produced = 0;
  private counter = 0;

  /** Takes what follows `#define`. */
  define(name: Token, rest: readonly Token[]): void {
    const macro = rest[0]?.text === "(" && !rest[0].followsBlank ? withParameters(rest) : { body: rest };
    const stray = [macro.body[0], macro.body.at(-1)].find((token) => token?.text === "##");
    if (stray) throw errorAt(stray, '"##" needs a token on each side');
    this.defined.set(name.text, macro);
  }

  undefine(name: string): void {
    this.defined.set(name, undefined);
  }

  has(name: string): boolean {
    return this.find(name) !== undefined;
  }

  private find(name: string): Macro | undefined {
    const standard = this.defined.has(name) ? undefined : standardMacro(name);
    if (standard !== undefined) {
      const [head, ...rest] = tokenise(new Source(name + standard, "<standard header>")).slice(0, -1);
      this.define(head!, rest);
    }
    return this.defined.get(name);
  }

  expand(tokens: readonly Token[], depth: number = 0): Token[] {
    const waiting = tokens.toReversed();
    const result: Token[] = [];
    for (let token; (token = waiting.pop());) {
      const macro =
        token.kind === "name" && !token.hidden?.has(token.text) ? this.find(token.text) : undefined;
      if (!macro || (macro.parameters && waiting.at(-1)?.text !== "(")) {
        result.push(this.ofPosition(token));
        continue;
      }
      if (depth > LIMITS.nesting) throw errorAt(token, TOO_DEEP);
      const { given, last } = macro.parameters
        ? takeArguments(token, macro, waiting)
        : { given: [], last: token };
      const replacement = this.substitute(macro, token, given, depth);
      if ((this.produced += replacement.length + 1) > MOST_TOKENS)
        throw errorAt(token, `macros expand to more than the limit of ${grouped(MOST_TOKENS)} tokens`);
      for (const next of placed(replacement, token, last).reverse()) waiting.push(next);
    }
    return result;
  }

  /** The macros whose value depends on where they stand. */
  private ofPosition(token: Token): Token {
    if (token.text === "__LINE__") return { ...token, kind: "number", text: String(placeOf(token).line) };
    if (token.text === "__COUNTER__") return { ...token, kind: "number", text: String(this.counter++) };
    if (token.text === "__FILE__")
      return { ...token, kind: "string", text: JSON.stringify(token.source.file) };
    return token;
  }

  private substitute(macro: Macro, use: Token, given: readonly Token[][], depth: number): Token[] {
    const { body, parameters = [] } = macro;
    const argumentFor = (token?: Token): Token[] | undefined => given[parameters.indexOf(token?.text ?? "")];
    const result: Token[] = [];
    let leftIsEmpty = false;
    for (let index = 0; index < body.length; index++) {
      const isPasted = body[index]!.text === "##";
      const token = body[isPasted ? ++index : index]!;
      const quoted = token.text === "#" ? argumentFor(body[index + 1]) : undefined;
      const argument = argumentFor(token);
      let part: Token[];
      if (quoted) {
        part = [{ ...token, kind: "string", text: stringified(quoted), isFromMacroBody: true }];
        index++;
      } else if (!argument) part = [{ ...token, isFromMacroBody: true }];
      else part = isPasted || body[index + 1]?.text === "##" ? argument : this.expand(argument, depth + 1);

      // gcc's `, ## __VA_ARGS__` drops the comma if nothing follows it.
      if (isPasted && macro.isVariadic && argument === given.at(-1) && result.at(-1)?.text === ",") {
        if (part.length === 0) result.pop();
      } else if (isPasted && !leftIsEmpty && part.length > 0)
        part = [pasted(result.pop()!, part[0]!, use), ...part.slice(1)];
      leftIsEmpty = part.length === 0 && (leftIsEmpty || !isPasted);
      for (const [at, next] of part.entries())
        result.push(at === 0 && !isPasted ? { ...next, followsBlank: token.followsBlank } : next);
    }
    return result;
  }
}

function withParameters(tokens: readonly Token[]): Macro {
  const parameters: string[] = [];
  let isVariadic = false;
  let at = 1;
  const next = (): Token => {
    if (at < tokens.length) return tokens[at++]!;
    throw errorAfter(tokens.at(-1)!, 'expected ")" after the parameters of the macro');
  };
  for (let token = next(); token.text !== ")"; token = next()) {
    if (isVariadic) throw unexpected(token, '")"');
    if (parameters.length > 0) {
      if (token.text !== ",") throw unexpected(token, '"," or ")"');
      token = next();
    }
    if (token.kind !== "name" && token.text !== "...") throw unexpected(token, "the name of a parameter");
    parameters.push(token.kind === "name" ? token.text : "__VA_ARGS__");
    if (token.kind === "name" && tokens[at]?.text === "...") token = next();
    isVariadic = token.text === "...";
  }
  return { parameters, isVariadic, body: tokens.slice(at) };
}

/** Takes a call's parentheses and all between them off the end of `waiting`. */
function takeArguments(use: Token, macro: Macro, waiting: Token[]): { given: Token[][]; last: Token } {
  const { length } = macro.parameters!;
  const given: Token[][] = [[]];
  waiting.pop();
  for (let depth = 0, token; (token = waiting.pop());) {
    if (depth === 0 && token.text === ")") {
      if (length === 0 && given.length === 1 && given[0]!.length === 0) given.pop();
      if (macro.isVariadic && given.length === length - 1) given.push([]);
      if (given.length === length) return { given, last: token };
      throw errorAt(use, `the macro ${use.text} takes ${plural(length, "argument")}, not ${given.length}`);
    }
    depth += Number(token.text === "(") - Number(token.text === ")");
    if (depth === 0 && token.text === "," && !(macro.isVariadic && given.length === length)) given.push([]);
    else given.at(-1)!.push(token);
  }
  throw errorAt(use, `this use of the macro ${use.text} has no closing ")"`);
}

/** Moves a macro's replacement to its use, which runs from `name` to `last`. */
function placed(replacement: readonly Token[], name: Token, last: Token): Token[] {
  const { source, start } = name;
  const expansion = { start: (name.expansion ?? name).start, end: (last.expansion ?? last).end };
  const hidden = new Set([name.text, ...[...(name.hidden ?? [])].filter((macro) => last.hidden?.has(macro))]);
  return replacement.map((token, index) => ({
    ...token,
    ...(token.isFromMacroBody && { source, start, end: last.end }),
    followsBlank: index === 0 ? name.followsBlank : token.followsBlank,
    startsLine: index === 0 && name.startsLine,
    expansion,
    hidden: token.hidden ? new Set([...token.hidden, ...hidden]) : hidden,
  }));
}

function stringified(tokens: readonly Token[]): string {
  return JSON.stringify(
    tokens.map(({ text, followsBlank }, at) => (at && followsBlank ? ` ${text}` : text)).join(""),
  );
}

function pasted(left: Token, right: Token, use: Token): Token {
  const text = left.text + right.text;
  const { kind, end } = tokenAt(text, 0, false);
  if (end < text.length) throw errorAt(use, `"##" makes "${text}" here, which is not one token`);
  return { ...left, kind, text, isFromMacroBody: true, hidden: undefined };
}
