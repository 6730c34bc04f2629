import {
  CELL_CONDITIONS,
  CLASSES,
  type Cell,
  type CellCondition,
  type InstructionClass,
  type TableModel,
} from "../../models/table/table.js";
import { cellText } from "../../report/model-text.js";
import { markup, type Html } from "../../report/page/html.js";
import { fill, onInside } from "../page/dom.js";

const isAccess = (name: InstructionClass): boolean => name === "Ld" || name === "St";

/** A click goes round: true, the conditions that the shipped table has there, false. */
function after(cell: Cell, shipped: Cell): Cell {
  if (cell === true) return shipped === true ? [] : shipped;
  return cell.length === 0 ? true : [];
}

function withCondition(cell: Cell, condition: CellCondition, isOn: boolean): Cell {
  return CELL_CONDITIONS.filter((other) =>
    other === condition ? isOn : cell !== true && cell.includes(other),
  );
}

/** An order-preserving table whose cells can be changed. Its elements stay, and so does the focus. */
export class Grid {
  private shown: { readonly table: TableModel; readonly base: TableModel } | undefined;

  constructor(
    private readonly root: HTMLElement,
    onEdit: (table: TableModel) => void,
  ) {
    const rows = CLASSES.map(
      (row) => markup`<tr><th scope="row">${row}</th>${CLASSES.map((column) => cellOf(row, column))}</tr>`,
    );
    fill(
      root,
      markup`<table class="grid"><caption>Does X stay before a later Y of its thread in memory order? Click a cell to change it.</caption>
<thead><tr><td>X \\ Y</td>${CLASSES.map((column) => markup`<th scope="col">${column}</th>`)}</tr></thead><tbody>${rows}</tbody></table>`,
    );
    const change = (control: HTMLElement, changed: (cell: Cell, shipped: Cell) => Cell): void => {
      const { table, base } = this.shown!;
      const [row, column] = placeOf(control.closest("td")!);
      const cell = changed(table.order[row][column], base.order[row][column]);
      onEdit({ ...table, order: { ...table.order, [row]: { ...table.order[row], [column]: cell } } });
    };
    onInside(root, "click", "button", (button) => change(button, after));
    onInside(root, "change", "input", (box) => {
      const { value, checked } = box as HTMLInputElement;
      change(box, (cell) => withCondition(cell, value as CellCondition, checked));
    });
  }

  show(table: TableModel, base: TableModel): void {
    this.shown = { table, base };
    for (const element of this.root.querySelectorAll<HTMLElement>("[data-cell]")) {
      const [row, column] = placeOf(element);
      const cell = table.order[row][column];
      const [text, shipped] = [cellText(cell), cellText(base.order[row][column])];
      const button = element.querySelector("button")!;
      fill(button, markup`${text}${text !== shipped && markup` <small>was ${shipped}</small>`}`);
      button.setAttribute("aria-label", `${row}→${column}: ${button.textContent}`);
      button.className = cell === true ? "kept" : cell.length > 0 ? "partly" : "";
      button.classList.toggle("changed", text !== shipped);
      for (const box of element.querySelectorAll("input"))
        box.checked = cell !== true && cell.includes(box.value as CellCondition);
    }
  }
}

function placeOf({ dataset }: HTMLElement): [InstructionClass, InstructionClass] {
  return dataset.cell!.split("→") as [InstructionClass, InstructionClass];
}

/** Conditions speak of two accesses, so only their cells offer them. */
function cellOf(row: InstructionClass, column: InstructionClass): Html {
  const conditions = CELL_CONDITIONS.map(
    (name) =>
      markup`<label><input type="checkbox" value="${name}" aria-label="${row}→${column} if ${name}">${name}</label>`,
  );
  return markup`<td data-cell="${row}→${column}"><button></button>${isAccess(row) && isAccess(column) && conditions}</td>`;
}
