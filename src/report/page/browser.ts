// The parts of the DOM that the script uses. TypeScript's own DOM library would be visible to all of `src`.

interface Part {
  hidden: boolean | string;
  readonly dataset: Readonly<Record<string, string | undefined>>;
  readonly classList: { toggle(name: string, isOn: boolean): void; contains(name: string): boolean };
}

interface Parent {
  querySelectorAll(selector: string): Iterable<PageElement>;
  addEventListener(type: string, listener: (event: PageEvent) => void): void;
}

interface PageElement extends Parent, Part {
  value: string;
  readonly max: string;
  setAttribute(name: string, value: string): void;
  contains(other: PageElement): boolean;
  matches(selector: string): boolean;
  getBoundingClientRect(): { top: number; bottom: number };
  scrollIntoView(): void;
}

interface PageEvent extends Readonly<Record<"altKey" | "ctrlKey" | "metaKey" | "shiftKey", boolean>> {
  readonly key: string;
  readonly target: PageElement;
  preventDefault(): void;
}

interface PageWindow {
  readonly document: Parent;
  readonly innerHeight: number;
}

// These run in the browser. The page holds their text, so each may use nothing from outside itself.

/** Shows the parts of a run that belong to one step. */
export function showStep(root: { querySelectorAll(selector: string): Iterable<Part> }, step: number): void {
  const lists = (steps: string = ""): boolean => steps.split(" ").includes(String(step));
  for (const part of root.querySelectorAll("[data-from]")) {
    const from = Number(part.dataset.from);
    const until = Number(part.dataset.until ?? Infinity);
    // An entry stays for the step that removes it, struck out.
    const isLeaving = step === until && part.classList.contains("entry");
    part.hidden = step < from || (step >= until && !isLeaving);
    part.classList.toggle("entered", step === from && step > 0);
    part.classList.toggle("left", isLeaving);
    part.classList.toggle("read", lists(part.dataset.read));
  }
  for (const part of root.querySelectorAll("[data-active]"))
    part.classList.toggle("active", lists(part.dataset.active));
}

export function startSteppers(window: PageWindow, show: typeof showStep): void {
  const moves = new Map<string | undefined, number>([
    ["Home", -Infinity],
    ["ArrowLeft", -1],
    ["ArrowRight", 1],
    ["End", Infinity],
  ]);

  const steppers = Array.from(window.document.querySelectorAll(".stepper"), (root) => {
    const slider = [...root.querySelectorAll("input")][0]!;
    const buttons = [...root.querySelectorAll("button")];
    const after = (move: number): number =>
      Math.max(0, Math.min(Number(slider.max), Number(slider.value) + move));
    const moveBy = (move: number): void => {
      slider.value = String(after(move));
      show(root, after(0));
      for (const button of buttons)
        button.setAttribute("aria-disabled", String(after(moves.get(button.dataset.key)!) === after(0)));
    };
    for (const button of buttons)
      button.addEventListener("click", () => moveBy(moves.get(button.dataset.key)!));
    slider.addEventListener("input", () => moveBy(0));
    moveBy(0);
    return { root, moveBy };
  });

  /** In pixels, or minus the distance if it is off the screen. */
  function heightInView(root: PageElement): number {
    const { top, bottom } = root.getBoundingClientRect();
    return Math.min(bottom, window.innerHeight) - Math.max(top, 0);
  }

  window.document.addEventListener("keydown", (event) => {
    const move = moves.get(event.key);
    const isModified = event.altKey || event.ctrlKey || event.metaKey || event.shiftKey;
    // A listing or a picture that has the focus scrolls with these keys.
    if (move === undefined || isModified || event.target.matches(".scrolls")) return;
    const stepper =
      steppers.find(({ root }) => root.contains(event.target) && heightInView(root) > 0) ??
      steppers.toSorted((first, second) => heightInView(second.root) - heightInView(first.root))[0];
    if (!stepper) return;
    event.preventDefault();
    stepper.moveBy(move);
    if (heightInView(stepper.root) < window.innerHeight / 2) stepper.root.scrollIntoView();
  });
}
