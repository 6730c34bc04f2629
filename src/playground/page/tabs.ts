import { byId, onInside, roveAmong } from "./dom.js";
import type { Panel } from "./session.js";

/** Only the panel in sight does any work. The tab `tab-NAME` shows the element `panel-NAME`. */
export function tabsOf(panels: Readonly<Record<string, Panel>>): Panel {
  const list = byId("tabs");
  let current = Object.keys(panels)[0]!;
  const render = (): void => {
    for (const [name, panel] of Object.entries(panels)) {
      const tab = byId(`tab-${name}`);
      tab.setAttribute("aria-selected", String(name === current));
      tab.tabIndex = name === current ? 0 : -1;
      byId(`panel-${name}`).hidden = name !== current;
      if (name !== current) panel.rest?.();
    }
    panels[current]!.render();
  };
  roveAmong(list, "[role=tab]");
  for (const type of ["click", "focusin"])
    onInside(list, type, "[role=tab]", ({ id }) => {
      current = id.replace("tab-", "");
      render();
    });
  return { render };
}
