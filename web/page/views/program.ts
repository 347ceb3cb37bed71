// The controls around the editor: which program is open, its settings and its input.

import type { Engine } from "../engine/local";
import type { Example } from "../engine/protocol";
import { readSource } from "../state/file";
import type { Draft, Store } from "../state/store";
import { exampleProgram, fileName, MAX_TEXT, newProgram } from "../state/work";
import { counted, download, fill, find, make, onClick, option, setValue } from "../ui/dom";
import { guardSwitches } from "../ui/guards";
import { messageOf, notify, withdraw } from "../ui/notice";

const BLANK = '; Execution starts at main.\nmain:   printf "%v\\n", 1.0 / 3\n        halt\n';

/** The title of each folder of built-in programs. */
const FOLDERS = {
  "": "Examples",
  "bench/": "Benchmarks",
  "security/": "Programs with bugs",
  "lib/": "The library",
};

function folderOf({ name }: Example): string {
  return name.slice(0, name.indexOf("/") + 1);
}

function draftOption({ key, time, program }: Draft): HTMLOptionElement {
  const when = new Date(time).toLocaleString(undefined, {
    month: "short",
    day: "numeric",
    hour: "2-digit",
    minute: "2-digit",
    second: "2-digit",
  });
  return option(key, `${program.name} (${when})`);
}

export class ProgramControls {
  private readonly chooser = find("programs", HTMLSelectElement);
  private readonly drafts = make("optgroup", { label: "Yours" });
  /** It stands for a program that is no example and is not yet saved. */
  private readonly unlisted = make("option", { value: "", hidden: true });
  private readonly width = find("width", HTMLSelectElement);
  private readonly mode = find("mode", HTMLSelectElement);
  private readonly alu = find("alu", HTMLSelectElement);
  private readonly name = find("name", HTMLInputElement);
  private readonly input = find("input", HTMLTextAreaElement);
  private readonly showGuards;

  constructor(
    private readonly engine: Engine,
    private readonly store: Store,
  ) {
    const { catalogue } = engine;
    const groups = Object.entries(FOLDERS).map(([folder, label]) => {
      const examples = catalogue.examples.filter((example) => folderOf(example) === folder);
      const options = examples.map(({ name, summary }) =>
        make("option", { value: name, title: summary }, name.slice(folder.length)),
      );
      return make("optgroup", { label }, ...options);
    });
    fill(this.chooser, this.unlisted, this.drafts, ...groups);
    fill(this.width, option("", "default"), ...catalogue.machineWidths.map((width) => option(width)));
    fill(this.mode, option("", "default"), ...catalogue.modes.map((mode) => option(mode)));
    fill(this.alu, ...catalogue.alus.map((alu) => option(alu)));
    this.showGuards = guardSwitches(find("machine-guards"), catalogue, (without) => {
      store.edit({ without });
    });
    this.connect();
    this.listDrafts();
    this.show(true);
    store.listen((change) => {
      if (change === "saved") this.listDrafts();
      this.show(change === "opened");
    });
  }

  private connect(): void {
    const { store } = this;
    const file = find("file", HTMLInputElement);
    this.chooser.addEventListener("change", this.choose.bind(this));
    for (const select of [this.width, this.mode, this.alu]) {
      select.addEventListener("change", () => {
        store.edit({
          width: Number(this.width.value) || null,
          mode: this.mode.value || null,
          alu: this.alu.value,
        });
      });
    }
    this.name.addEventListener("change", () => {
      store.edit({ name: fileName(this.name.value) });
    });
    this.input.addEventListener("input", () => {
      const input = this.input.value;
      if (input.length <= MAX_TEXT) store.edit({ input });
      else notify("size", `That would take the input past the limit of ${counted(MAX_TEXT, "character")}.`);
      this.show(false);
    });
    file.addEventListener("change", () => {
      const [chosen] = file.files ?? [];
      if (chosen) void this.openFile(chosen).finally(() => (file.value = ""));
    });
    const inMenu = (id: string, act: () => void) => {
      onClick(id, () => {
        find("settings", HTMLDialogElement).close();
        act();
      });
    };
    onClick("open-settings", () => {
      find("settings", HTMLDialogElement).showModal();
    });
    onClick("new", () => {
      store.open({ program: newProgram(this.unusedName(), BLANK) });
    });
    inMenu("open", file.click.bind(file));
    inMenu("save", () => {
      download(store.work.program.name, store.work.program.source);
    });
    inMenu("delete", () => {
      if (confirm(`Delete ${store.work.program.name} from this browser?`)) store.discard();
      this.listDrafts();
      this.show(false);
    });
  }

  private unusedName(): string {
    this.store.save();
    const used = new Set(this.store.drafts().map(({ program }) => program.name));
    let name = "program";
    for (let number = 2; used.has(fileName(name)); number++) name = `program${number}`;
    return name;
  }

  private choose(): void {
    const { value } = this.chooser;
    this.store.save();
    const example = this.engine.catalogue.examples.find(({ name }) => name === value);
    const draft = this.store.drafts().find(({ key }) => key === value);
    if (example) this.store.open({ program: exampleProgram(example) });
    else if (draft) this.store.open({ program: draft.program }, draft.key);
    else notify("file", "That program has been deleted in another tab.");
  }

  private async openFile(file: File): Promise<void> {
    try {
      this.store.adopt({ program: newProgram(file.name, await readSource(file)) });
      withdraw("file");
    } catch (error) {
      notify("file", `${file.name} was not opened: ${messageOf(error)}.`);
    }
  }

  private listDrafts(): void {
    fill(this.drafts, ...this.store.drafts().map(draftOption));
    this.drafts.hidden = this.drafts.childElementCount === 0;
  }

  private show(isNew: boolean): void {
    const { key, work } = this.store;
    const { program } = work;
    const example = this.engine.catalogue.examples.find(({ source }) => source === program.source);
    this.unlisted.textContent = program.name;
    this.chooser.value = key ?? example?.name ?? "";
    if (this.chooser.selectedIndex < 0) this.chooser.value = "";
    this.width.value = String(program.width ?? "");
    this.mode.value = program.mode ?? "";
    this.alu.value = program.alu;
    if (isNew || document.activeElement !== this.name) this.name.value = program.name;
    setValue(this.input, program.input);
    this.showGuards(program.without);
    find("delete").hidden = key === null;
    if (isNew) find("input-box", HTMLDetailsElement).open = program.input !== "";

    const unusual = [
      program.without.length > 0 && `${counted(program.without.length, "guard")} off`,
      program.alu !== this.engine.catalogue.alus[0] && `${program.alu} datapath`,
    ];
    find("unusual").textContent = unusual.filter(Boolean).join(", ");
  }
}
