/* Moved pairs as text, for `moves` and for the steps of a plan. */
#ifndef CLI_COMPARE_MOVE_TABLE_H
#define CLI_COMPARE_MOVE_TABLE_H

#include "common/report/report.h"

extern const struct table move_table;

#endif
