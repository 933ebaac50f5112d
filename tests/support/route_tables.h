/* The whole SPF as the judge of the incremental one. */
#ifndef TESTS_SUPPORT_ROUTE_TABLES_H
#define TESTS_SUPPORT_ROUTE_TABLES_H

#include "lib/path/routes.h"

/* Computes the table afresh from the same hops, and fails the test where the two differ. */
void assert_as_if_whole(const struct route_table *table, const struct topology *topology,
                        system_id root);

#endif
