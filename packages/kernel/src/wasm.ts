const compiled = new Map<string, WebAssembly.Module>();

/** A fresh instance, with its own memory. Each module is compiled once, when first needed. */
export function instantiate(base64: string): unknown {
  let module = compiled.get(base64);
  if (!module) {
    const text = atob(base64);
    const bytes = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
    module = new WebAssembly.Module(bytes);
    compiled.set(base64, module);
  }
  return new WebAssembly.Instance(module).exports;
}
