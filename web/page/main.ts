// Loads the engine, and joins the views to it and to the store.

import "./styles/index.css";

import { Editor } from "./editor/editor";
import { loadEngine } from "./engine/local";
import { Store } from "./state/store";
import { find } from "./ui/dom";
import { messageOf, notify } from "./ui/notice";
import { AttackView } from "./views/attack";
import { DatapathView } from "./views/datapath";
import { DebugView } from "./views/debug/debug";
import { connectKeys, connectTabs, connectTheme } from "./views/frame";
import { connectLinks, connectStorage } from "./views/keeping";
import { ProgramControls } from "./views/program";
import { RunView } from "./views/run";
import { WordView } from "./views/word";

async function main(): Promise<void> {
  connectTheme();
  if (location.protocol === "file:") throw new Error("it must come from a web server, such as web/serve");
  const engine = await loadEngine();
  const store = new Store(engine.catalogue);
  connectStorage(store);
  await connectLinks(store, engine.catalogue);
  connectTabs(store);
  connectKeys(store);
  find("loading").hidden = true;
  find("view").hidden = false;

  const editor = new Editor(engine, store);
  new ProgramControls(engine, store);
  new RunView(engine, store, editor);
  new DebugView(engine, store, editor);
  new WordView(engine, store);
  new DatapathView(engine, store);
  new AttackView(engine, store);
}

addEventListener("unhandledrejection", ({ reason }) => {
  notify("bug", `The page met a bug (${messageOf(reason)}). If it misbehaves, reload it: your work is kept.`);
});

main().catch((error: unknown) => {
  find("loading").hidden = false;
  find("loading").textContent = `The playground could not start: ${messageOf(error)}.`;
});
