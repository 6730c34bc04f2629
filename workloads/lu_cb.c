// Blocked LU in which each block is contiguous in memory.
#define STRIDE B
#define BLOCK(row, column) (matrix + ((row) * BLOCK_COLUMNS + (column)) * (B * B))
#include "lu.h"
