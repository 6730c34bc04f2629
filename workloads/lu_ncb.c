// Blocked LU on one array of whole rows, so that each block is scattered in memory.
#define STRIDE N
#define BLOCK(row, column) (matrix + ((row) * N + (column)) * B)
#include "lu.h"
