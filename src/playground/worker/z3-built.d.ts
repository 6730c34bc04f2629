declare module "z3-solver/build/z3-built.js" {
  const start: import("../../host/host.js").Z3Build["start"];
  export default start;
}
