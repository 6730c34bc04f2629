/** Packs whole numbers into a short string, a byte for each one below 128. */
export class KeyWriter {
  private bytes = Buffer.allocUnsafe(256);
  private length = 0;

  /** For 0 to 2³¹ - 1. */
  add(number: number): void {
    if (this.length + 5 > this.bytes.length) this.bytes = Buffer.concat([this.bytes], 2 * this.bytes.length);
    let rest = number;
    for (; rest > 127; rest >>>= 7) this.bytes[this.length++] = rest | 128;
    this.bytes[this.length++] = rest;
  }

  /** Returns the key, and starts the next. */
  finish(): string {
    const key = this.bytes.toString("latin1", 0, this.length);
    this.length = 0;
    return key;
  }
}
