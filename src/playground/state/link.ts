import { base64 } from "../../text/bytes.js";
import { InputError } from "../../text/errors.js";
import { consistent, workSchema, type Work } from "./work.js";

// A fragment is `v1.` and then a `Work`: as JSON, compressed as zlib does, in base64url. zlib's checksum gives away
// a link that was cut short.

const VERSION = 1;
const LINK_LIMITS = { characters: 32_000, bytes: 256 * 2 ** 10 } as const;

export async function fragmentOf(work: Work): Promise<string> {
  const json = new TextEncoder().encode(JSON.stringify(work));
  const packed = await through(new CompressionStream("deflate"), json);
  const encoded = packed && base64(packed).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  const fragment = `v${VERSION}.${encoded}`;
  if (!packed || json.length > LINK_LIMITS.bytes || fragment.length > LINK_LIMITS.characters)
    throw new InputError("this is too large for a link; save it as a file");
  return fragment;
}

export async function workOf(fragment: string): Promise<Work> {
  const damaged = new InputError("the link is damaged, or was cut short");
  const tooLarge = new InputError("the link holds more than a link may");
  if (fragment.length > LINK_LIMITS.characters) throw tooLarge;
  const [, version, encoded = ""] = /^v(\d{1,6})\.(.*)$/.exec(fragment) ?? [];
  if (version === undefined) throw damaged;
  if (Number(version) !== VERSION)
    throw new InputError(`the link has format ${version}, and this release reads only format ${VERSION}`);
  try {
    const packed = Uint8Array.from(atob(encoded.replaceAll("-", "+").replaceAll("_", "/")), (character) =>
      character.charCodeAt(0),
    );
    const json = await through(new DecompressionStream("deflate"), packed);
    if (json) return consistent(workSchema.parse(JSON.parse(new TextDecoder().decode(json))));
  } catch {
    throw damaged;
  }
  throw tooLarge;
}

/** Nothing once the output passes the limit, so that a small link cannot fill the memory. */
async function through(
  transform: CompressionStream | DecompressionStream,
  input: Uint8Array<ArrayBuffer>,
): Promise<Uint8Array | undefined> {
  const reader = new Blob([input]).stream().pipeThrough<Uint8Array>(transform).getReader();
  const output = new Uint8Array(LINK_LIMITS.bytes);
  for (let size = 0; ;) {
    const { value } = await reader.read();
    if (!value) return output.subarray(0, size);
    if (size + value.length > output.length) return reader.cancel().then(() => undefined);
    output.set(value, size);
    size += value.length;
  }
}
