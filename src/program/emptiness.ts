/** Why a program has no final state: the loop bound cuts off every run, or the filter or the model accepts none. */
export type Emptiness = "bound" | "filter" | "model";
