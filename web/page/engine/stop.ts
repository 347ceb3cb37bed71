// Stopping a worker that is busy.
//
// It hears no messages, and a static page cannot count on shared memory. But it can ask, without
// yielding, whether the address of a blob still leads anywhere. So each request comes with such an
// address, its *token*, and the page says Stop by revoking that. Nothing leaves the browser.

export function makeToken(): string {
  return URL.createObjectURL(new Blob());
}

export function revoke(token: string): void {
  URL.revokeObjectURL(token);
}

export function isAlive(token: string): boolean {
  try {
    const request = new XMLHttpRequest();
    request.open("GET", token, false);
    request.send();
    return request.status === 200;
  } catch {
    return false;
  }
}
