// Links in and out, and word of anything that storage could not keep.

import type { Catalogue } from "../engine/protocol";
import { fromFragment, toFragment } from "../state/link";
import type { Store } from "../state/store";
import { firstWork, readWork, type Work } from "../state/work";
import { counted, find, onClick } from "../ui/dom";
import { messageOf, notify, withdraw } from "../ui/notice";

/** A link has the program, and what is in the view that it was made from. */
function sharedPart({ view, program, word, operation, attack }: Work): Partial<Work> & Pick<Work, "program"> {
  return { view, program, ...(view === "word" && { word, operation }), ...(view === "attack" && { attack }) };
}

/** The fragment is then dropped, or a reload would open it again over later work. */
async function openLink(store: Store, catalogue: Catalogue): Promise<void> {
  const fragment = location.hash;
  if (fragment === "") return;
  history.replaceState(null, "", location.pathname + location.search);
  try {
    const content = Object(await fromFragment(fragment)) as object;
    const work = readWork({ ...firstWork(catalogue), program: null, ...content }, catalogue);
    const { key, work: before } = store;
    store.adopt(sharedPart(work));
    store.save();
    if (key === null || key === store.key) withdraw("link");
    else notify("link", `The link is open. Your own ${before.program.name} is in the list of programs.`);
  } catch (error) {
    notify("link", `The link was not opened: ${messageOf(error)}. Your own work is as you left it.`);
  }
}

async function share(store: Store): Promise<void> {
  const field = find("link", HTMLInputElement);
  try {
    field.value = new URL(await toFragment(sharedPart(store.work)), location.href).href;
  } catch (error) {
    notify("link", `No link was made: ${messageOf(error)}. Save the program as a file instead, under More.`);
    return;
  }
  find("copied").textContent = "";
  find("sharing", HTMLDialogElement).showModal();
  field.select();
  try {
    await navigator.clipboard.writeText(field.value);
    find("copied").textContent = "It is on your clipboard.";
  } catch {
    find("copied").textContent = "Copy it from here.";
  }
}

export async function connectLinks(store: Store, catalogue: Catalogue): Promise<void> {
  onClick("share", () => share(store));
  addEventListener("hashchange", () => void openLink(store, catalogue));
  await openLink(store, catalogue);
}

export function connectStorage(store: Store): void {
  if (store.damage !== null)
    notify(
      "damage",
      `Your last session could not be restored: ${store.damage}. Any programs of yours that can be read are in the list.`,
    );
  const damaged = store.setAsideDamaged();
  if (damaged > 0)
    notify("drafts", `${counted(damaged, "saved program")} in this browser could not be read.`);

  let wasSaved = true;
  store.listen((change) => {
    if (change !== "saved" || store.isSaved === wasSaved) return;
    wasSaved = store.isSaved;
    if (wasSaved) withdraw("storage");
    else
      notify(
        "storage",
        "This browser's storage is full or switched off, so your work may not outlast this page. Keep it with Share, or save it as a file under More.",
      );
  });
  addEventListener("pagehide", store.save.bind(store));
  document.addEventListener("visibilitychange", store.save.bind(store));
  addEventListener("beforeunload", (event) => {
    store.save();
    if (!store.isSaved && store.drafts().length > 0) event.preventDefault();
  });
}
