// Why a request has no answer. The message of each is a report.

import type { Outcome } from "./protocol";

/** The engine would not do it, as for a program with errors. */
export class Refusal extends Error {}

/** The worker is gone, with all that it held. The next request gets a new one. */
export class Loss extends Error {}

export function errorReport(cause: string): string {
  return `\x1b[1m\x1b[31merror\x1b[0m: ${cause}`;
}

export function crash(cause: string): Loss {
  return new Loss(errorReport(`the machine had to be reset, because ${cause}. Your program is safe.`));
}

export function answerOf(outcome: Outcome): unknown {
  if ("refusal" in outcome) throw new Refusal(outcome.refusal);
  if ("crash" in outcome) throw crash(outcome.crash);
  return outcome.answer;
}

export function reportOf(error: unknown): string {
  return error instanceof Refusal || error instanceof Loss ? error.message : errorReport(String(error));
}
