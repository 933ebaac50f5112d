#include "lib/db/database.h"

#include "lib/db/node.h"
#include "lib/wire/codes.h"

void database_init(struct database *database, uint64_t seed)
{
    lsdb_init(&database->levels[0], LEVEL_1, seed);
    lsdb_init(&database->levels[1], LEVEL_2, seed);
}

void database_free(struct database *database)
{
    for (size_t i = 0; i < LEVEL_COUNT; i++)
        lsdb_free(&database->levels[i]);
}

enum drop database_take_newest(struct database *database, const struct pdu *lsp, usec now)
{
    struct lsdb *db = &database->levels[lsp->level - 1];
    struct lsp_summary offered = lsp_summary_of_pdu(lsp);
    const struct lsp *held = lsdb_find(db, offered.id);
    if (held) {
        struct lsp_summary ours = lsp_summarise(held, now);
        if (lsp_summary_compare(&offered, &ours) <= 0)
            return DROP_NONE;
    }
    struct lsp *copy = lsp_new(lsp, now);
    return copy && lsdb_store(db, copy) ? DROP_NONE : DROP_NO_MEMORY;
}

struct reader database_hostname(const struct database *database, system_id system)
{
    struct reader name = {0};
    for (size_t i = LEVEL_COUNT; i-- > 0 && name.left == 0;) {
        const struct lsdb *db = &database->levels[i];
        uint32_t index = lsdb_find_node(db, node_of(system, 0));
        if (index != NO_INDEX)
            node_find_tlv(&db->nodes.at[index], TLV_HOSTNAME, &name);
    }
    return name;
}
