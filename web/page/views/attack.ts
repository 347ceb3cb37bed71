// A scenario on two machines: one without guards, and one with those that are switched on.

import { listing } from "../editor/listing";
import { reportOf } from "../engine/failure";
import { Latest } from "../engine/latest";
import type { Engine } from "../engine/local";
import type { Attacked, Attempt } from "../engine/protocol";
import type { Store } from "../state/store";
import { type Attack, MAX_TEXT, newProgram, type Program } from "../state/work";
import { counted, enable, fill, find, make, offer, onClick, option, setValue } from "../ui/dom";
import { guardSwitches } from "../ui/guards";
import { styled } from "../ui/report";

const FOLDER = "security/";
const SIDES = ["unguarded", "guarded"] as const;

/** That of a case of the matrix, as for the command. */
const CASE_WIDTH = 64;

/** The most characters of an input or an output that are shown. */
const MAX_SHOWN = 4000;

function shortened(text: string): string {
  return text.length > MAX_SHOWN ? `${text.slice(0, MAX_SHOWN)}\n[... the rest is left out]` : text;
}

/** Its class, and what it says. */
function verdictOf({ ending, guard }: Attempt): [string, string] {
  if (ending === "goal") return ["breached", "The attack works"];
  if (ending === "halt") return ["unharmed", "Halted, short of the goal"];
  if (ending === "limit") return ["stopped", "Cut off at a limit"];
  return ["defended", `Stopped by ${guard ?? ending}`];
}

export class AttackView {
  private readonly asker: Latest;
  private readonly chooser = find("scenario", HTMLSelectElement);
  private readonly input = find("attack-input", HTMLTextAreaElement);
  private readonly showSource;
  private readonly showGuards;
  private asked: { attack: Attack; program: Program } | null = null;
  private shown: { name: string; source: string; attacked: Attacked } | null = null;

  constructor(
    private readonly engine: Engine,
    private readonly store: Store,
  ) {
    const { examples, cases } = engine.catalogue;
    const scenarios = examples.filter(({ name }) => name.startsWith(FOLDER));
    this.asker = new Latest(engine.module);
    this.showSource = listing(find("attack-source"), engine, "The scenario's program");
    this.showGuards = guardSwitches(find("attack-guards"), engine.catalogue, (without) => {
      this.change({ without });
    });
    fill(
      this.chooser,
      make(
        "optgroup",
        { label: "Scenarios" },
        ...scenarios.map(({ name }) => option(name, name.slice(FOLDER.length))),
      ),
      make("optgroup", { label: "Yours" }, option("", "the program in the editor")),
      make(
        "optgroup",
        { label: "Generated: bug, place, target, write, payload" },
        ...cases.map((name) => option(name)),
      ),
    );
    this.chooser.addEventListener("change", () => {
      this.change({ scenario: this.chooser.value, input: null });
    });
    this.input.maxLength = MAX_TEXT;
    this.input.addEventListener("input", () => {
      this.change({ input: this.input.value });
    });
    onClick("hostile", () => {
      this.change({ input: null });
    });
    onClick("benign", () => {
      if (this.shown) this.change({ input: this.shown.attacked.benign });
    });
    for (const side of SIDES) onClick(`debug-${side}`, this.debug.bind(this, side));
    store.listen(() => void this.follow());
    void this.follow();
  }

  private change(change: Partial<Attack>): void {
    this.store.update({ attack: { ...this.store.work.attack, ...change } });
  }

  private debug(side: (typeof SIDES)[number]): void {
    if (!this.shown) return;
    const { name, source, attacked } = this.shown;
    const without =
      side === "guarded"
        ? this.store.work.attack.without
        : this.engine.catalogue.guards.map((guard) => guard.name);
    this.store.open({ view: "debug", program: { ...newProgram(name, source, attacked.expanded), without } });
    find("do-continue").focus();
  }

  private async sourceOf(scenario: string): Promise<string | null> {
    if (scenario === "") return this.store.work.program.source;
    const example = this.engine.catalogue.examples.find(({ name }) => name === scenario);
    return example?.source ?? this.asker.ask("case", { name: scenario, width: CASE_WIDTH });
  }

  private async follow(): Promise<void> {
    const { view, attack, program } = this.store.work;
    if (view !== "attack" || (attack === this.asked?.attack && program === this.asked.program)) return;
    const isEdited = attack.scenario === "" && program.source !== this.shown?.source;
    if (attack.scenario !== this.asked?.attack.scenario || isEdited) this.shown = null;
    const asked = (this.asked = { attack, program });
    const name = attack.scenario === "" ? program.name : newProgram(attack.scenario, "").name;
    this.chooser.value = attack.scenario;
    this.showGuards(attack.without);
    if (attack.input !== null) setValue(this.input, attack.input);
    find("attack-results").ariaBusy = "true";
    // These need the answer, and would otherwise act on an earlier one, or on none.
    for (const side of SIDES) enable(`debug-${side}`, false);
    enable("benign", this.shown !== null);
    this.input.readOnly = attack.input === null;
    let source: string | null = "";
    try {
      source = await this.sourceOf(attack.scenario);
      if (source === null || asked !== this.asked) return;
      const attacked = await this.asker.ask("attack", {
        name,
        source,
        input: attack.input,
        without: attack.without,
      });
      if (!attacked) return;
      this.shown = { name, source, attacked };
      this.show(attack, source, attacked);
    } catch (error) {
      this.showSource(source ?? "", null);
      this.showFailure(reportOf(error));
    }
    find("attack-summary").textContent = /^;+ *(?!@)([^@ ].*)/.exec(source ?? "")?.[1] ?? "";
    find("attack-results").ariaBusy = "false";
    this.input.readOnly = false;
  }

  private showFailure(report: string): void {
    offer(find("attack-error"), styled(report));
    offer(find("expanded"));
    if (!this.shown) {
      fill(find("goal"));
      for (const side of SIDES)
        for (const part of ["verdict", "output", "report"]) fill(find(`${side}-${part}`));
    }
    find("attack-results").classList.toggle("outdated", report !== "");
    for (const side of SIDES) enable(`debug-${side}`, report === "");
  }

  private show(attack: Attack, source: string, attacked: Attacked): void {
    const { goal, hostile, expanded, guarded } = attacked;
    const written = attack.input ?? hostile;
    this.showFailure("");
    enable("benign", true);
    this.showSource(source, guarded.line);
    this.showGuards(attack.without, guarded.guard);
    setValue(this.input, written);
    fill(
      find("goal"),
      "The attacker's goal is to make it print ",
      make("code", {}, goal),
      ". Only the output is judged, so an input that is merely echoed counts too.",
    );
    if (expanded.trim() !== written.trim())
      offer(find("expanded"), "The program reads ", make("code", {}, shortened(expanded.trim())));
    for (const side of SIDES) {
      const attempt = attacked[side];
      const [kind, words] = verdictOf(attempt);
      find(side).dataset.ending = attempt.ending;
      fill(
        find(`${side}-verdict`),
        make("strong", { class: `verdict ${kind}` }, words),
        make("span", { class: "note" }, counted(attempt.steps, "step")),
      );
      find(`${side}-output`).textContent = shortened(attempt.output);
      offer(find(`${side}-report`), styled(attempt.report ?? ""));
    }
  }
}
