#include "lib/api/types.h"
#include "lib/base/hash.h"
#include "lib/base/text.h"
#include "lib/wire/frame.h"

#include <stdio.h>

const char *asla_status_text(enum asla_status status)
{
    static const char *const texts[] = {
        [ASLA_OK] = "done",
        [ASLA_NO_MEMORY] = "out of memory",
        [ASLA_NOT_AN_LSP] = "not an IS-IS LSP",
        [ASLA_MALFORMED] = "truncated or malformed PDU",
        [ASLA_BAD_CHECKSUM] = "wrong checksum",
        [ASLA_BAD_OPTION] = "unknown option or value",
        [ASLA_NO_SUCH_NODE] = "no single router of that name or ID",
    };
    return (size_t)status < COUNT_OF(texts) ? texts[status] : "unknown status";
}

struct asla_db *asla_db_new(void)
{
    struct asla_db *db = malloc(sizeof *db);
    /* The library asks the system for nothing, so a randomised address seeds its tables. */
    if (db)
        database_init(&db->database, hash_number(0, (uintptr_t)db));
    return db;
}

void asla_db_free(struct asla_db *db)
{
    if (db)
        database_free(&db->database);
    free(db);
}

enum asla_status asla_db_add(struct asla_db *db, const void *pdu, size_t length)
{
    struct pdu lsp;
    enum drop drop = pdu_parse(reader_of(pdu, length), &lsp);
    if (drop == DROP_NOT_ISIS || drop == DROP_UNKNOWN_TYPE || (!drop && lsp.kind != PDU_LSP))
        return ASLA_NOT_AN_LSP;
    if (drop)
        return ASLA_MALFORMED;
    if (!lsp_checksum_is_valid(&lsp))
        return ASLA_BAD_CHECKSUM;
    return database_take_newest(&db->database, &lsp, 0) ? ASLA_NO_MEMORY : ASLA_OK;
}

enum asla_status asla_db_add_frame(struct asla_db *db, const void *frame, size_t length)
{
    struct frame parsed;
    if (!frame_parse(reader_of(frame, length), &parsed))
        return ASLA_NOT_AN_LSP;
    return asla_db_add(db, parsed.payload.at, parsed.payload.left);
}

enum asla_status asla_db_find(const struct asla_db *db, const char *name, asla_node *node)
{
    node_id written = 0;
    bool is_id = node_id_parse(name, &written);
    bool found = false;
    for (size_t level = 0; level < LEVEL_COUNT; level++) {
        VEC_EACH (const struct node, each, &db->database.levels[level].nodes) {
            if (!node_is_alive(each) || node_pseudonode(each->id))
                continue;
            struct reader hostname = database_hostname(&db->database, node_system(each->id));
            if (is_id ? each->id != written
                      : !hostname.left || !readers_equal(hostname, reader_of(name, strlen(name))))
                continue;
            if (found && *node != each->id)
                return ASLA_NO_SUCH_NODE;
            found = true;
            *node = each->id;
        }
    }
    return found ? ASLA_OK : ASLA_NO_SUCH_NODE;
}

char *asla_db_name(const struct asla_db *db, asla_node node, char *text, size_t size)
{
    struct reader hostname = database_hostname(&db->database, node_system(node));
    if (size && hostname.left && !node_pseudonode(node))
        text_make_safe(text, size, hostname.at, hostname.left);
    else
        snprintf(text, size, "%s", node_id_text(node).text);
    return text;
}
