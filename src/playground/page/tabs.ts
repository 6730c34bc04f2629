import { byId, onInside, roveAmong } from "./dom.js";
import type { Panel } from "./session.js";

/** Only the panel in sight does any work. The tab `tab-NAME` shows the element `panel-NAME`. */
export function tabsOf(panels: Readonly<Record<string, Panel>>): Panel {
  const list = byId("tabs");
  let current: Panel;
  const select = (selected: string): void => {
    for (const [name, panel] of Object.entries(panels)) {
      const tab = byId(`tab-${name}`);
      tab.setAttribute("aria-selected", String(name === selected));
      tab.tabIndex = name === selected ? 0 : -1;
      byId(`panel-${name}`).hidden = name !== selected;
      if (name === selected) current = panel;
      else panel.rest?.();
    }
  };
  select(Object.keys(panels)[0]!);
  roveAmong(list, "[role=tab]");
  for (const type of ["click", "focusin"])
    onInside(list, type, "[role=tab]", ({ id }) => {
      select(id.replace("tab-", ""));
      current.render();
    });
  return { render: () => current.render() };
}
