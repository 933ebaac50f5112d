/* What stands behind the public header's opaque types. */
#ifndef LIB_API_TYPES_H
#define LIB_API_TYPES_H

#include "lib/api/asla.h"
#include "lib/db/database.h"
#include "lib/te/read.h"

struct asla_db {
    struct database database;
};

struct asla_link {
    node_id from;
    const struct link *link;
    const struct link_values *values;
};

#endif
