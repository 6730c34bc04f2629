const DIGIT_BITS = 6;
/** Marks each digit of a number but its last. Bytes stay below 128, so the decoder takes them as they are. */
const MORE = 1 << DIGIT_BITS;
const MOST_DIGITS = Math.ceil(31 / DIGIT_BITS);

const decoder = new TextDecoder();

/** Packs whole numbers into a short string, a character for each one below 64. */
export class KeyWriter {
  private bytes = new Uint8Array(256);
  private length = 0;
  /** The beginnings of `bytes`, by length. Making one for each key would take a fifth of its time. */
  private prefixes: Uint8Array[] = [];

  /** For 0 to 2³¹ - 1. */
  add(number: number): void {
    if (this.length + MOST_DIGITS > this.bytes.length) this.grow();
    let rest = number;
    for (; rest >= MORE; rest >>>= DIGIT_BITS) this.bytes[this.length++] = MORE | (rest & (MORE - 1));
    this.bytes[this.length++] = rest;
  }

  /** Returns the key, and starts the next. */
  finish(): string {
    const { length } = this;
    this.length = 0;
    return decoder.decode((this.prefixes[length] ??= this.bytes.subarray(0, length)));
  }

  private grow(): void {
    const larger = new Uint8Array(2 * this.bytes.length);
    larger.set(this.bytes);
    this.bytes = larger;
    this.prefixes = [];
  }
}
