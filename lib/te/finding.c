#include "lib/te/finding.h"

#include "lib/db/node.h"
#include "lib/wire/codes.h"

#include <stdarg.h>
#include <stdio.h>

void finding_report(const struct finding_place *place, const char *rule, const char *section,
                    const char *format, ...)
{
    struct finding finding = {rule,        section,       place->level,           place->node,
                              place->link, place->sender, .change = place->change};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(finding.message, sizeof finding.message, format, arguments);
    va_end(arguments);
    place->sink->report(place->sink->context, &finding);
}

void sentence_add(struct sentence *sentence, const char *format, ...)
{
    static const char ellipsis[] = "...";
    size_t used = strlen(sentence->text);
    size_t room = sizeof sentence->text - used;
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(sentence->text + used, room, format, arguments);
    va_end(arguments);
    if (length > 0 && (size_t)length >= room)
        memcpy(sentence->text + sizeof sentence->text - sizeof ellipsis, ellipsis, sizeof ellipsis);
}

struct finding_name finding_node_name(const struct lsdb *db, node_id node)
{
    struct finding_name name;
    struct reader hostname = {0};
    uint32_t router = lsdb_find_node(db, node_of(node_system(node), 0));
    if (router != NO_INDEX)
        node_find_tlv(&db->nodes.at[router], TLV_HOSTNAME, &hostname);
    if (hostname.left)
        text_make_safe(name.text, sizeof name.text - sizeof ".00", hostname.at, hostname.left);
    else
        snprintf(name.text, sizeof name.text, "%s", system_id_text(node_system(node)).text);
    if (node_pseudonode(node))
        snprintf(name.text + strlen(name.text), sizeof ".00", ".%02x", node_pseudonode(node));
    return name;
}
