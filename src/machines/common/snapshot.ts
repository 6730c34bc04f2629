/** A register or a cell of memory with its value, both as results print them. */
export interface Binding {
  readonly name: string;
  readonly value: string;
}

export interface BufferEntry {
  /** The whole entry on one line, such as `a=1`. */
  readonly text: string;
  readonly address?: string;
  readonly value?: string;
  /** Shared by the copies of one store. */
  readonly tag?: string;
}

export interface BufferSnapshot {
  /** Such as `sb` or `ib`. */
  readonly name: string;
  /** Oldest first. */
  readonly entries: readonly BufferEntry[];
}

interface ProcessorSnapshot {
  /** An index into the thread's code. Its length means that the thread has finished. */
  readonly pc: number;
  readonly registers: readonly Binding[];
  readonly buffers: readonly BufferSnapshot[];
}

/** What a step read, and where it found it. */
export interface Reading {
  readonly address: string;
  readonly value: string;
  /** The name of a shared buffer, or of one of the processor's own. Absent for memory. */
  readonly buffer?: string;
  /** An index into that buffer's entries, as they were before the step. */
  readonly entry?: number;
}

/** The whole state of a machine, ready to show. */
export interface Snapshot {
  /** Which shape the machine has, if it has several. */
  readonly configuration?: string;
  readonly processors: readonly ProcessorSnapshot[];
  /** Buffers that belong to no single processor. */
  readonly shared: readonly BufferSnapshot[];
  readonly memory: readonly Binding[];
}
