/** Widths in points. Shrinking would blur a picture, so a wide one scrolls on a phone, and a huge one everywhere. */
const WIDE = 700;
const HUGE = 1600;

export function sizeClassOf(svg: string): "narrow" | "wide" | "huge" {
  const width = Number(/<svg width="(\d+)/.exec(svg)?.[1]);
  return width > HUGE ? "huge" : width > WIDE ? "wide" : "narrow";
}

/** The playground builds on it, and gives its colours other values in the dark. */
export const STYLESHEET = `
:root {
  --paper: white; --ink: #1c2430; --grey: #566070; --line: #c9cfd8; --wash: #f4f6fa; --blue: #1a56c4;
  --allowed: #14692e; --forbidden: #8a1c7c; --unknown: #7a5200; --alert: #b3141f;
  --current: #dfe9fc; --stale: #fff1dc; --written: #ffe566;
  --mono: ui-monospace, Menlo, Consolas, "DejaVu Sans Mono", monospace;
  font: clamp(15px, 0.5vw + 11px, 24px) / 1.4 system-ui, Helvetica, Arial, sans-serif;
  color: var(--ink); background: var(--paper);
}
* { box-sizing: border-box; }
[hidden] { display: none !important; }
:focus-visible { outline: 3px solid var(--blue); outline-offset: 2px; }
body { max-width: 72rem; margin: 0 auto; padding: 1rem 1rem 3rem; overflow-wrap: anywhere; }
h1 { margin: 0.3rem 0 0; font-size: 2rem; }
h2 { margin: 0 0 0.6rem; font-size: 1.4rem; }
h3 { margin: 0; font-size: 1.1rem; }
h4 { margin: 0; }
p { margin: 0.4rem 0; }
a { color: var(--blue); }
code, pre { font-family: var(--mono); font-size: 0.92rem; }
pre { margin: 0; padding: 0.7rem; background: var(--wash); border-radius: 0.4rem; }
.scrolls { overflow: auto; }
.description { color: var(--grey); font-size: 1.1rem; }
.allowed { color: var(--allowed); }
.forbidden { color: var(--forbidden); }
.unknown { color: var(--unknown); }
.alert { color: var(--alert); font-weight: bold; }

.overview { display: flex; flex-wrap: wrap; gap: 1rem 2rem; margin-top: 1rem; align-items: start; }
.overview > pre { flex: 2 1 26rem; max-height: 28rem; }
.overview > div { flex: 1 1 16rem; }
table { border-collapse: collapse; width: 100%; }
th, td { text-align: left; padding: 0.3rem 0.8rem 0.3rem 0; border-bottom: 1px solid var(--line); }
thead { color: var(--grey); font-size: 0.85rem; }
section { margin-top: 2rem; padding-top: 1rem; border-top: 2px solid var(--line); }
.figures { display: flex; flex-wrap: wrap; gap: 0.5rem 1rem; align-items: start; }
.figures pre { flex: 1 1 28rem; max-height: 36rem; font-size: 0.8rem; white-space: pre-wrap; }
.figures :is(img, svg) { display: block; max-width: 100%; }
.figures .wide { max-width: max(100%, 52rem); }
.figures .huge { max-width: none; }

.stepper { margin-top: 1rem; padding-top: 0.5rem; }
.console { position: sticky; top: 0; z-index: 1; padding: 0.5rem 0; background: var(--paper); }
.controls { display: flex; flex-wrap: wrap; gap: 0.4rem; align-items: center; }
.controls input { flex: 1 1 8rem; accent-color: var(--blue); }
button {
  min-height: 44px; padding: 0 1rem; font: inherit; color: inherit; cursor: pointer;
  background: var(--paper); border: 1px solid var(--grey); border-radius: 0.4rem;
}
button.primary { color: var(--paper); background: var(--blue); border-color: var(--blue); }
button[aria-disabled="true"] { opacity: 0.45; cursor: default; }
.narration { min-height: 4rem; }
.count { margin-right: 0.6rem; color: var(--grey); font-variant-numeric: tabular-nums; }
.rule { margin-right: 0.4rem; padding: 0.1rem 0.5rem; color: var(--paper); background: var(--ink); border-radius: 0.3rem; }
.note { display: block; margin-top: 0.2rem; font-size: 1.2rem; font-weight: 600; }

.processors { display: grid; gap: 0.6rem; grid-template-columns: repeat(auto-fit, minmax(min(14rem, 48%), 1fr)); }
.processors.wordy { grid-template-columns: repeat(auto-fit, minmax(min(24rem, 100%), 1fr)); }
.unit { padding: 0.5rem 0.7rem; border: 2px solid var(--line); border-radius: 0.5rem; }
.processor { display: flex; flex-direction: column; }
.processor.active { border-color: var(--blue); }
.shared, .memory { margin-top: 0.6rem; }
.memory { display: flex; flex-wrap: wrap; gap: 0.3rem 1rem; align-items: center; justify-content: center; background: var(--wash); }
.code { flex: 1; margin: 0.2rem 0; padding: 0; list-style: none; }
.code li { position: relative; padding-left: 2.2rem; border-radius: 0.3rem; }
.code li:last-child { color: var(--grey); font-style: italic; }
.code li.active { background: var(--current); font-weight: bold; }
.pc { position: absolute; left: 0.15rem; top: 0.2rem; font-size: 0.75rem; font-weight: bold; color: var(--blue); }
.pc::after { content: " ▸" / ""; }
.row { display: flex; flex-wrap: wrap; gap: 0 0.5rem; align-items: center; margin-top: 0.3rem; padding: 0.25rem 0.5rem; background: var(--wash); border-radius: 0.4rem; }
.row[data-name="ib"] { background: var(--stale); }
.title { flex: 0 0 9rem; font-size: 0.8rem; color: var(--grey); }
.title b { font-size: 0.95rem; color: var(--ink); }
.entries { display: flex; flex-wrap: wrap; gap: 0.3rem; min-height: 1.9rem; }
.row .entries { flex: 1 1 12rem; }
.entry { padding: 0.1rem 0.45rem; font-family: var(--mono); background: var(--paper); border: 2px solid var(--line); border-radius: 0.35rem; }
.entry.entered { font-weight: bold; background: var(--written); border-color: #8a6d00; animation: arrive 0.35s ease-out; }
.entry.left { color: var(--grey); background: none; border-style: dashed; text-decoration: line-through; }
.entry.read { font-weight: bold; color: white; background: #c0182a; border-color: #c0182a; }
[data-name="ib"] .entry::before { content: "stale "; font: italic 0.75rem system-ui, sans-serif; }
.entries .entry.read::after { content: " read"; font: bold 0.75rem system-ui, sans-serif; }
.legend { color: var(--grey); font-size: 0.8rem; line-height: 2; }
.legend .entry { font-family: inherit; animation: none; }
.legend .entered { color: var(--ink); }
@keyframes arrive { from { opacity: 0; transform: scale(1.5); } }
@media (prefers-reduced-motion: reduce) { .entry.entered { animation: none; } }
@media (max-width: 40rem) {
  .figures pre { white-space: pre; }
  .unit { padding: 0.4rem; }
  .narration { min-height: 6.6rem; }
  .note { font-size: 1.05rem; }
  .title { flex-basis: 100%; }
}
`;
