#include "lib/te/rehearsal.h"

#include "lib/te/send.h"
#include "lib/te/send_measured.h"
#include "lib/wire/codes.h"

/* Only the family of the address has a bearing on what is sent beside it. */
static struct prefix some_local_asbr(const struct link *link)
{
    struct reader value;
    if (find_tlv(link->parts->sub_tlvs, SUB_LOCAL_ASBR_IPV6, &value))
        return (struct prefix){.family = FAMILY_IPV6, .length = 128, .octets = {1}};
    return (struct prefix){.family = FAMILY_IPV4, .length = 32, .octets = {1}};
}

bool rehearse_step(struct rehearsal *rehearsal, const struct migration_step *step,
                   const struct stepped_link *stepped, const struct link_origin *origin)
{
    const struct link *link = stepped->old_link;
    struct migration stages = *origin->link;
    stages.app[step->app] = (uint8_t)step->to;
    struct link_te te = *origin->te;
    if (!te_recall_measured(&te, origin->router, origin->link, stepped->old_view, link))
        return false;
    struct link_plan plan = plan_link(&te, origin->router, &stages);
    bool is_adjacency = link->kind <= LINK_NEIGHBOR_ATTRIBUTES;
    struct sent_link sent = {.neighbor = link->to,
                             .metric = link->metric,
                             .ids = link->ids,
                             .kind = is_adjacency ? origin->te->carrier : link->kind,
                             .member = link->member,
                             .inter_as = origin->inter_as,
                             .local_asbr = some_local_asbr(link)};
    if (is_adjacency && srlgs_need_link_numbers(&plan, &sent.ids))
        link_ids_set_numbers(&sent.ids, 1, 1);
    bool multi_part = origin->multi_part[neighbor_tlv_type(sent.kind, link->topology)];
    struct entries entries = {0};
    unsigned left_out = send_link(&entries, &plan, &sent, link->topology, multi_part);
    if (left_out && is_adjacency && give_up_ipv6_ids(&sent.ids)) {
        entries.list.count = 0;
        left_out = send_link(&entries, &plan, &sent, link->topology, multi_part);
    }
    if (is_adjacency)
        send_srlgs(&entries, &plan, &sent);
    rehearsal->masks =
        (struct mask_tally){.named = {plan.sends_asla, plan.sends_flag},
                            .zero_length = {plan.any_sends_asla, plan.any_sends_flag}};
    rehearsal->lacks_room = left_out != 0;
    bool done = preview_build(&rehearsal->preview, &entries, stepped->old_view->mode);
    entries_free(&entries);
    return done;
}
