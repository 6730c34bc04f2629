// Blocked LU in which each block is contiguous in memory.
#define STRIDE B
#define BLOCK(row, column) (matrix + ((row) * BLOCKS + (column)) * (B * B))
#include "lu.h"
