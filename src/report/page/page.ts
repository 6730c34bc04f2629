import type { CheckResult } from "../../questions/results.js";
import { base64, sha256 } from "../../text/bytes.js";
import { Deadline } from "../../text/deadline.js";
import { figuresOf, type Figure } from "../graph/figures.js";
import { svgOf } from "../graph/svg.js";
import { checkText } from "../result-text.js";
import { PLAIN } from "../style.js";
import { judgeText, questionParts, verdictText, type Labelled } from "../verdict-words.js";
import { showStep, startSteppers } from "./browser.js";
import { Html, markup } from "./html.js";
import { stepperOf } from "./stepper.js";
import { sizeClassOf, STYLESHEET } from "./stylesheet.js";
import { verdictOf } from "./verdict.js";

export interface Answer {
  readonly result: CheckResult;
  /** Why a model that has a machine comes without a run. */
  readonly whyNoRun?: string;
}

export interface Report {
  readonly name: string;
  readonly description?: string;
  /** The test as its file has it. */
  readonly listing: string;
  readonly answers: readonly Answer[];
}

/** One file that needs no other, and whose policy lets the browser fetch nothing. */
export async function pageOf(
  { name, description, listing, answers }: Report,
  deadline: Deadline = new Deadline(),
): Promise<string> {
  const script = `(${startSteppers.toString()})(window, ${showStep.toString()});`;
  const scriptHash = base64(sha256(script));
  const policy = `default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-${scriptHash}'`;
  const sections = await Promise.all(answers.map((answer, index) => sectionOf(answer, index, deadline)));
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${name} · wmm</title>
<style>${new Html(STYLESHEET)}</style>
</head>
<body>
<main>
<h1>${name}</h1>
${description && markup`<p class="description">${description}</p>`}
<div class="overview">
<pre class="scrolls" tabindex="0" role="group" aria-label="The program">${listing.trim()}</pre>
<div>
${answers[0] && questionParts(answers[0].result).map(questionParagraph)}
<table>
<thead><tr><th scope="col">Model</th><th scope="col">Verdict</th></tr></thead>
<tbody>${answers.map(verdictRow)}</tbody>
</table>
</div>
</div>
${sections}
</main>
<script>${new Html(script)}</script>
</body>
</html>
`.markup;
}

function questionParagraph({ label, text }: Labelled): Html {
  return markup`<p>${label}: <code>${text}</code></p>`;
}

function verdictRow({ result }: Answer, index: number): Html {
  return markup`
<tr><th scope="row"><a href="#model-${index + 1}">${result.model}</a></th>
<td>${verdictOf(result)}</td></tr>`;
}

async function sectionOf({ result, whyNoRun }: Answer, index: number, deadline: Deadline): Promise<Html> {
  const { verdict, trace } = result;
  const pictures = await Promise.all(
    figuresOf(result)
      .filter(({ diagram }) => diagram)
      .map((figure) => pictureOf(figure, deadline)),
  );
  const words = checkText({ ...result, trace: undefined }, PLAIN);
  return markup`
<section id="model-${index + 1}">
<h2><span class="${verdict}">${capitalised(verdictText(result))}</span> ${judgeText(result)}</h2>
<div class="figures">${pictures}
<pre class="scrolls" tabindex="0" role="group" aria-label="In words">${words}</pre>
</div>
${trace && deadline.enforce(() => stepperOf(trace))}
${whyNoRun && markup`<p>There is no run to step through: ${whyNoRun}.</p>`}
</section>`;
}

/** As an image, each SVG keeps its ids and styles to itself. */
async function pictureOf({ heading, notes, diagram }: Figure, deadline: Deadline): Promise<Html> {
  const svg = await svgOf([{ notes, diagram }], deadline);
  const size = sizeClassOf(svg);
  const source = `data:image/svg+xml;base64,${base64(svg)}`;
  const description = `A graph of ${heading?.title}. ${notes.join(" ")}`;
  return markup`<div class="scrolls"${size !== "narrow" && markup` tabindex="0"`}><img class="${size}" alt="${description}" src="${source}"></div>`;
}

function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}
