/**
 * Why a program has no final state: the loop bound cuts off some run and no other ends, every run hangs or fails an
 * assertion, or the filter or the model accepts none.
 */
export type Emptiness = "bound" | "stop" | "filter" | "model";
