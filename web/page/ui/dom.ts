// Making and finding elements. Text only ever becomes text nodes.

export type Child = Node | string | null | false;

type Attributes = Record<string, string | number | boolean | null>;

export function make<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[K] {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== null) element.setAttribute(name, String(value));
  }
  fill(element, ...children);
  return element;
}

export function fill(element: Element, ...children: Child[]): void {
  element.replaceChildren(...children.filter((child) => child !== null && child !== false));
}

/** Fills an element, which is hidden while there is nothing in it. */
export function offer(element: HTMLElement, ...children: Child[]): void {
  fill(element, ...children);
  element.hidden = element.textContent === "";
}

export function find(id: string): HTMLElement;
export function find<T extends HTMLElement>(id: string, type: new () => T): T;
export function find(id: string, type = HTMLElement): HTMLElement {
  const element = document.getElementById(id);
  if (!(element instanceof type)) throw new Error(`the page has no ${type.name} #${id}`);
  return element;
}

export function button(attributes: Attributes, onClick: () => void, ...children: Child[]): HTMLButtonElement {
  const element = make("button", { type: "button", ...attributes }, ...children);
  element.addEventListener("click", onClick);
  return element;
}

/** Unlike a disabled button, one that is set aside with `enable` keeps the focus. */
export function onClick(id: string, act: () => unknown): void {
  const element = find(id);
  element.addEventListener("click", () => {
    if (element.getAttribute("aria-disabled") !== "true") act();
  });
}

export function enable(id: string, isEnabled: boolean): void {
  find(id).setAttribute("aria-disabled", String(!isEnabled));
}

export function option(value: string | number, label = String(value)): HTMLOptionElement {
  return make("option", { value }, label);
}

/** Leaves the caret alone if the value is there already. */
export function setValue(field: { value: string }, value: string): void {
  if (field.value !== value) field.value = value;
}

/** Such as "1 step" and "1,024 steps". */
export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

export function download(name: string, content: BlobPart): void {
  const href = URL.createObjectURL(new Blob([content]));
  make("a", { href, download: name }).click();
  setTimeout(() => {
    URL.revokeObjectURL(href);
  }, 60_000);
}
