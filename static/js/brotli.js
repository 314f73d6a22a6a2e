// Unpacks brotli, which a static host sends as it is. Chromium has no stream for that, so there a small module does it.

import { unzipped } from "./files.js";

/**
 * Gives a maker of streams that unpack brotli.
 * @param {string} address that of vendor/brotli-dec-wasm.wasm, gzipped
 * @returns {Promise<() => ReadableWritablePair>}
 */
export async function brotliStreams(address) {
  const own = () => new DecompressionStream(/** @type {CompressionFormat} */ ("brotli"));
  try {
    own();
    return own;
  } catch {
    const module = await WebAssembly.compile(await new Response(await unzipped(await fetch(address))).arrayBuffer());
    return () => decoding(module);
  }
}

/** @param {WebAssembly.Module} module */
function decoding(module) {
  // The module calls out only to report an error, so it is given nothing of the page.
  const fail = () => {
    throw new Error("it is not brotli");
  };
  const imports = Object.fromEntries(WebAssembly.Module.imports(module).map(({ name }) => [name, fail]));
  const decoder = /** @type {BrotliDecoder} */ (new WebAssembly.Instance(module, { "./brotli_dec_wasm_bg.js": imports }).exports);
  const stream = decoder.brotlidecstream_new();
  const stepSize = 1 << 20;
  const needsMoreOutput = 3;
  return new TransformStream({
    /** @param {Uint8Array} packed */
    transform(packed, controller) {
      for (let more = true; more; ) {
        const input = decoder.__wbindgen_malloc(packed.length, 1); // the step frees it
        new Uint8Array(decoder.memory.buffer).set(packed, input);
        const [step, , failed] = decoder.brotlidecstream_decompress(stream, input, packed.length, stepSize);
        if (failed) {
          fail();
        }
        const [output, length] = decoder.__wbg_get_brotlistreamresult_buf(step);
        controller.enqueue(new Uint8Array(decoder.memory.buffer, output, length).slice());
        packed = packed.subarray(decoder.__wbg_get_brotlistreamresult_input_offset(step));
        more = decoder.__wbg_get_brotlistreamresult_code(step) === needsMoreOutput;
        decoder.__wbindgen_free(output, length, 1);
        decoder.__wbg_brotlistreamresult_free(step, 0);
      }
    },
  });
}
