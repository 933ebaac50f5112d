#include "lib/db/database.h"

#include "lib/base/hash.h"
#include "lib/db/node.h"
#include "lib/wire/codes.h"

void database_init(struct database *database, uint64_t seed)
{
    *database = (struct database){0};
    lsdb_init(&database->levels[0], LEVEL_1, seed);
    lsdb_init(&database->levels[1], LEVEL_2, seed);
}

void database_free(struct database *database)
{
    for (size_t i = 0; i < LEVEL_COUNT; i++)
        lsdb_free(&database->levels[i]);
    VEC_EACH (struct alias, alias, &database->aliases)
        VEC_FREE(&alias->name);
    VEC_FREE(&database->aliases);
    index_free(&database->alias_index);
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

static uint32_t alias_hash(const struct database *database, system_id system)
{
    return (uint32_t)hash_number(database->levels[0].seed, system);
}

static const struct alias *find_alias(const struct database *database, system_id system)
{
    uint32_t hash = alias_hash(database, system);
    size_t step = 0;
    for (uint32_t at; (at = index_probe(&database->alias_index, hash, &step)) != NO_INDEX;)
        if (database->aliases.at[at].system == system)
            return &database->aliases.at[at];
    return NULL;
}

bool database_add_alias(struct database *database, system_id system, struct reader name)
{
    if (find_alias(database, system))
        return true;
    struct alias alias = {.system = system};
    if (!u8_vec_append(&alias.name, name.at, name.left) ||
        !VEC_RESERVE(&database->aliases, database->aliases.count + 1) ||
        index_add(&database->alias_index, alias_hash(database, system)) == NO_INDEX) {
        VEC_FREE(&alias.name);
        return false;
    }
    database->aliases.at[database->aliases.count++] = alias;
    return true;
}

bool database_copy_aliases(struct database *database, const struct database *from)
{
    VEC_EACH (const struct alias, alias, &from->aliases)
        if (!database_add_alias(database, alias->system,
                                reader_of(alias->name.at, alias->name.count)))
            return false;
    return true;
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
    const struct alias *alias = name.left ? NULL : find_alias(database, system);
    return alias ? reader_of(alias->name.at, alias->name.count) : name;
}
