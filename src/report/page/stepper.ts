import type { Binding, BufferSnapshot, Reading } from "../../machines/common/snapshot.js";
import type { TraceStepView, TraceView } from "../../questions/results.js";
import { markup, type Html } from "./html.js";
import { heldAt, timelineOf, type Span } from "./timeline.js";

const BUFFER_TITLES = new Map([
  ["sb", "store buffer"],
  ["ib", "invalidation buffer"],
]);

/** In characters. A statement of C is often longer, and needs a wider column. */
const LONG_INSTRUCTION = 36;

interface Read extends Reading {
  readonly step: number;
  readonly thread: number;
}

/** A run with its controls. The page's script shows the parts that belong to the current step. */
export function stepperOf(trace: TraceView): Html {
  const { machine, initial, steps } = trace;
  const title = `A run of the ${machine} machine${initial.configuration ? ` on ${initial.configuration}` : ""}`;
  return markup`
<div class="stepper" role="group" aria-label="${title}">
<h3>${title}</h3>
<div class="console">
<div class="controls">
<button data-key="Home" aria-keyshortcuts="Home">Start</button>
<button data-key="ArrowLeft" aria-keyshortcuts="ArrowLeft">Back</button>
<button data-key="ArrowRight" aria-keyshortcuts="ArrowRight" class="primary">Next</button>
<button data-key="End" aria-keyshortcuts="End">End</button>
<input type="range" min="0" max="${steps.length}" value="0" aria-label="Step" autocomplete="off">
</div>
<div class="narration" role="status">
<p data-from="0" data-until="1"><span class="count">Step 0 of ${steps.length}</span>
<span class="note">The initial state. Step with the buttons, or with ← → Home End.</span></p>
${steps.map((step, index) => narrationOf(step, index + 1, steps.length))}
</div>
</div>
${statesOf(trace)}
</div>`;
}

/** Every state of the run at once, for `showStep` to choose from. */
export function statesOf({ threads, initial, steps }: TraceView): Html {
  const states = [initial, ...steps.map(({ after }) => after)];
  const reads = steps.flatMap(({ read, thread }, index) =>
    read ? [{ ...read, thread, step: index + 1 }] : [],
  );
  const fromMemory = reads.filter(({ buffer }) => buffer === undefined);
  const processors = threads.map(({ thread, code, continuations }, index) => {
    const own = states.map(({ processors }) => processors[index]!);
    const acting = steps.flatMap((step, at) => (step.thread === thread ? [at + 1] : []));
    const pcs = own.map(({ pc }) => pc);
    const executions = acting.filter((step) => steps[step - 1]!.instruction !== undefined);
    const ownReads = reads.filter((read) => read.thread === thread);
    return markup`
<div class="unit processor" role="group" aria-label="P${thread}" data-active="${acting.join(" ")}">
<h4>P${thread}</h4>${codeOf(code, new Set(continuations), pcs, executions)}
${row(
  "registers",
  "registers",
  bindingsOf(
    own.map(({ registers }) => registers),
    [],
  ),
)}
${buffersOf(
  own.map(({ buffers }) => buffers),
  ownReads,
)}
</div>`;
  });
  const shared =
    initial.shared.length > 0 &&
    buffersOf(
      states.map(({ shared }) => shared),
      reads,
    );
  const isWordy = threads.some(({ code }) => code.some(({ length }) => length > LONG_INSTRUCTION));
  return markup`<div class="processors${isWordy && " wordy"}">${processors}</div>
${shared && markup`<div class="unit shared">${shared}</div>`}
<div class="unit memory" role="group" aria-label="Memory"><h4>Memory</h4>
<div class="entries">${bindingsOf(
    states.map(({ memory }) => memory),
    fromMemory,
  )}</div></div>
<p class="legend">Buffers are oldest first. At this step:
<span class="entry entered">written</span> <span class="entry read">read</span> <span class="entry left">removed</span></p>`;
}

function narrationOf(taken: TraceStepView, step: number, last: number): Html {
  return markup`<p data-from="${step}" data-until="${step + 1}" hidden><span class="count">Step ${step} of ${last}</span>
${moveOf(taken)}</p>`;
}

export function moveOf({ rule, thread, instruction, note }: Omit<TraceStepView, "after">): Html {
  return markup`<b class="rule">${rule}</b> P${thread}: ${instruction === undefined ? "in the background" : markup`<code>${instruction}</code>`}
<span class="note">${note}</span>`;
}

/** A line for each written instruction, however many steps it takes. */
function codeOf(
  code: readonly string[],
  continuations: ReadonlySet<number>,
  pcs: readonly number[],
  executions: readonly number[],
): Html {
  const startOf = (pc: number): number => (continuations.has(pc) ? startOf(pc - 1) : pc);
  const starts = pcs.map(startOf);
  const visits = timelineOf(starts.map((pc) => [String(pc)]));
  const lines = [...code, "end"].map((text, pc) => {
    if (continuations.has(pc)) return markup``;
    const markers = visits
      .filter((visit) => visit.text === String(pc))
      .map((visit) => markup`<span class="pc" ${lifeOf(visit)}>pc</span>`);
    const executed = executions.filter((step) => starts[step - 1] === pc && pcs[step] !== pcs[step - 1]);
    return markup`<li data-active="${executed.join(" ")}">${markers}<code>${text}</code></li>`;
  });
  return markup`<ol class="code">${lines}</ol>`;
}

function bindingsOf(states: readonly (readonly Binding[])[], reads: readonly Read[]): Html[] {
  const values = states.map((bindings) => new Map(bindings.map(({ name, value }) => [name, value])));
  const names = new Set(values.flatMap((state) => [...state.keys()]));
  return [...names].flatMap((name) => {
    const spans = timelineOf(values.map((state) => (state.has(name) ? [`${name}=${state.get(name)}`] : [])));
    for (const { step, address } of reads) if (address === name) heldAt(spans, step - 1)[0]?.reads.push(step);
    return spans.map(entryOf);
  });
}

function buffersOf(states: readonly (readonly BufferSnapshot[])[], reads: readonly Read[]): Html[] {
  const names = new Set(states.flatMap((buffers) => buffers.map(({ name }) => name)));
  return [...names].map((name) => {
    const contents = states.map((buffers) => buffers.find((buffer) => buffer.name === name)?.entries ?? []);
    const spans = timelineOf(contents.map((entries) => entries.map(({ text }) => text)));
    for (const { step, buffer, entry } of reads)
      if (buffer === name) heldAt(spans, step - 1)[entry!]?.reads.push(step);
    const title = BUFFER_TITLES.get(name);
    return row(name, markup`<b>${name}</b> ${title}`, spans.map(entryOf));
  });
}

function row(name: string, title: Html | string, entries: readonly Html[]): Html {
  return markup`<div class="row" data-name="${name}"><div class="title">${title}</div><div class="entries">${entries}</div></div>`;
}

function entryOf(span: Span): Html {
  const reads = span.reads.length > 0 && markup` data-read="${span.reads.join(" ")}"`;
  return markup`<span class="entry" ${lifeOf(span)}${reads}>${span.text}</span>`;
}

function lifeOf({ from, until }: Span): Html {
  return markup`data-from="${from}"${until !== undefined && markup` data-until="${until}"`}${from > 0 && markup` hidden`}`;
}
