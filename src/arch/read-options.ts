export interface ReadOptions {
  /** For timing: leave all work to the run, also what could be worked out while the file is read. */
  readonly keepsWork?: boolean;
}
