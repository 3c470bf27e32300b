/** WebAssembly text, which the build assembles. */
declare module '*.wat' {
  const code: Uint8Array<ArrayBuffer>;
  export default code;
}
