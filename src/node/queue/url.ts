import { InputError } from "../../text/errors.js";

/** Checks the URL of `--queue`. It may hold a password, so no message repeats any of it. */
export function redisUrl(text: string): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  // A bare / ? or # ends the password early, and its first part would pass for a host and be printed.
  if (
    !url?.hostname ||
    !["redis:", "rediss:"].includes(url.protocol) ||
    /@/.test(url.pathname + url.search + url.hash)
  ) {
    throw new InputError(
      "--queue takes a URL such as redis://localhost:6379; in a password, write / ? and # as %2F, %3F and %23",
    );
  }
  if (!/^\/?\d*\/?$/.test(url.pathname))
    throw new InputError("in the URL of --queue, the database is a number, as in redis://localhost:6379/0");
  try {
    decodeURIComponent(`${url.username}:${url.password}`);
  } catch {
    throw new InputError("in the URL of --queue, write each % of the user or the password as %25");
  }
  return url;
}
