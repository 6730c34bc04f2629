import { Failure } from "./lane.js";

/** Fetches and compiles Z3, telling of the bytes so far. It asks nothing of the host, not even the right content type. */
export async function compiledZ3(onBytes: (bytes: number) => void): Promise<WebAssembly.Module> {
  try {
    const { ok, status, body } = await fetch(new URL("./z3-built.wasm", import.meta.url));
    if (!ok) throw new Error(`the host answered ${status} for z3-built.wasm`);
    let bytes = 0;
    const counted = new TransformStream<Uint8Array, Uint8Array>({
      transform(chunk, controller) {
        onBytes((bytes += chunk.length));
        controller.enqueue(chunk);
      },
    });
    const headers = { "Content-Type": "application/wasm" };
    return await WebAssembly.compileStreaming(new Response(body!.pipeThrough(counted), { headers }));
  } catch (error) {
    throw new Failure({ message: `Z3 did not load: ${(error as Error).message}` });
  }
}
