// Serves dist/ until it is interrupted.

import { serve } from "./server";

const port = process.argv[2] ?? "8000";
try {
  const { url } = await serve(Number(port));
  console.log(`The playground is at ${url} (Ctrl-C stops it)`);
} catch (error) {
  console.error(
    `error: cannot serve on port ${port}: ${(error as Error).message}; try \`web/serve 0\` for a free one`,
  );
  process.exitCode = 1;
}
