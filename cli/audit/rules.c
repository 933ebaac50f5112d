#include "cli/audit/rules.h"

#include "lib/base/vec.h"

#include <strings.h>

static const char *const severity_names[SEVERITY_COUNT] = {"", "error", "warning", "note"};

const char *severity_name(enum severity severity)
{
    return severity_names[severity];
}

enum severity severity_named(const char *name)
{
    for (enum severity severity = SEVERITY_ERROR; name && severity < SEVERITY_COUNT; severity++)
        if (strcasecmp(name, severity_names[severity]) == 0)
            return severity;
    return SEVERITY_UNSET;
}

#define MAY_DIFFER "Routers may use different values, and so compute different paths."
#define SRLGS_LOST "Paths and backups that should avoid these SRLGs may use the link."

/* Findings of one severity are listed in this order. */
const struct audit_rule audit_rules[] = {
    {"loop", SEVERITY_ERROR, "Packets that are forwarded hop by hop circle until their TTL ends.",
     "Have all routers read alike, or give the link the same values in every form and part.",
     "RFC 9479 6.3"},
    {"black-hole", SEVERITY_ERROR, "Packets reach a router that has no path, and are dropped.",
     "Have all routers read alike, or send what they need in every form, and in one part.",
     "RFC 9479 6.3"},
    {"duplicate-router-id", SEVERITY_ERROR,
     "Tunnels and sessions to that ID end at either router, and controllers take them for one.",
     "Give each router an ID of its own.", "RFC 5305 4.3"},
    {"duplicate-address", SEVERITY_ERROR, "Traffic for the address goes to whichever is nearer.",
     "Renumber one of them; or, if it is anycast, set the prefix's A-flag and not its N-flag.",
     "RFC 7794 2.1"},
    {"duplicate-hostname", SEVERITY_WARNING,
     "None, but tools and people that go by the name may act on the wrong router.",
     "Give each router a name of its own.", "RFC 5301 3"},
    {"one-way-link", SEVERITY_WARNING,
     "Nothing is routed over it; beside a parallel link, it attracts traffic that it may not "
     "carry.",
     "Look at the adjacency from the end that does not list it; a stale LSP goes when it expires.",
     "ISO 10589 7.2.8.2"},
    {"duplicate-sid", SEVERITY_ERROR,
     "Only one of them gets the label: traffic for the other is unlabelled, dropped or misled.",
     "Give each prefix, in each algorithm, one index of its own.", "RFC 8660 2.5"},
    {"sid-out-of-range", SEVERITY_ERROR,
     "A router without a label for the SID is no next hop for it, so labelled paths break there.",
     "Choose an index that every SRGB holds, or widen the SRGB.", "RFC 8660 2.4"},
    {"sid-without-participation", SEVERITY_WARNING,
     "Other routers ignore the SID, so nothing reaches it in that algorithm.",
     "Have the router take part in the algorithm, or remove the SID.", "RFC 8667 2.1"},
    {"participation-without-sid", SEVERITY_WARNING,
     "The router can carry the algorithm's traffic, but none can be sent to it.",
     "Give it a prefix SID or a locator for the algorithm, unless it is for transit alone.",
     "RFC 9350 14"},
    {"locator-overlap", SEVERITY_ERROR,
     "SIDs in the shared range go to the wrong router, or by the wrong algorithm.",
     "Give each router, in each algorithm, a locator of its own; or flag it as anycast.",
     "RFC 9352 5"},
    {"locator-topology", SEVERITY_ERROR,
     "The locator gets no route where the network has IPv6, and End.X SIDs in it are ignored.",
     "Advertise the locator in the topology of the router's IPv6 links.", "RFC 9352 8"},
    {"algorithm-undefined", SEVERITY_ERROR,
     "No router computes the algorithm, so its SIDs and prefixes have no routes.",
     "Have a router, or better two, advertise its definition at that level.", "RFC 9350 5.3"},
    {"definitions-differ", SEVERITY_WARNING,
     "None while the winner is reachable. When it is not, the algorithm's paths change at once.",
     "Make the definitions the same but for their priority.", "RFC 9350 5.3"},
    {"definition-unsupported", SEVERITY_WARNING,
     "A router that cannot honour it stops taking part. Its paths were not judged here.",
     "Make sure that every participant supports it, or take that out of the definition.",
     "RFC 9350 5.3"},
    {"algorithm-partitioned", SEVERITY_ERROR,
     "The algorithm's traffic between these routers and the rest is dropped.",
     "Make a link between them usable in both directions, or take them out of the algorithm.",
     "RFC 9350 13"},
    {"missing-metric", SEVERITY_WARNING,
     "The algorithm leaves the link out, so its traffic takes another way or has none.",
     "Advertise the metric in an ASLA for flex-algo, or set the L-flag for it.", "RFC 9350 13"},
    {"asymmetric-value", SEVERITY_WARNING,
     "Paths by that value use the link in one direction and avoid it in the other.",
     "Compare the settings and the units at both ends.", "RFC 8570 1"},

    {"conflict", SEVERITY_ERROR, MAY_DIFFER,
     .remedy = "Send one value of each attribute for each application."},
    {"inconsistent-parts", SEVERITY_ERROR, MAY_DIFFER,
     .remedy = "Send the same metric, flags and values wherever it is listed."},
    {"legacy-flag-mismatch", SEVERITY_ERROR, MAY_DIFFER,
     .remedy = "Set the L-flag in all that names the application, or in none."},
    {"topology-mismatch", SEVERITY_ERROR, "Traffic of that topology, as a rule IPv6, has no route.",
     .remedy = "Give all routers the same topologies."},
    {"malformed", SEVERITY_ERROR, "What it holds is lost, and routers may lose different things.",
     .remedy = "Report it to the router's vendor; turn off what sends it meanwhile."},
    {"multi-part-unsupported", SEVERITY_WARNING,
     "If it reads only one part, it computes other paths than the rest.",
     .remedy = "Upgrade it, or have the sender send few enough values for one TLV."},
    {"unequal-identifiers", SEVERITY_WARNING,
     "One link may be taken for two, each with only some of its values.",
     .remedy = "Send the same identifiers in every part of the link."},
    {"legacy-flag-with-values", SEVERITY_WARNING, "Paths use the legacy values, and not these.",
     .remedy = "Clear the L-flag, or remove the values beside it."},
    {"mask-too-long", SEVERITY_WARNING, "Paths are computed without these values.",
     .remedy = "Send masks of at most 8 octets."},
    {"mask-empty", SEVERITY_WARNING, "No application uses these values.",
     .remedy = "Set the applications' bits, or send masks of length 0 for all."},
    {"max-bandwidth-differs", SEVERITY_WARNING,
     "The link has no maximum bandwidth for paths that ask for one.",
     .remedy = "Send one maximum bandwidth for all applications."},
    {"max-bandwidth-legacy-differs", SEVERITY_WARNING, MAY_DIFFER,
     .remedy = "Send the same maximum bandwidth in both forms."},
    {"rsvp-only-bandwidth", SEVERITY_WARNING,
     "These bandwidths are ignored, so no path can be admitted by them.",
     .remedy = "Send them in the legacy form, or in an ASLA for RSVP-TE alone."},
    {"ambiguous-rsvp", SEVERITY_WARNING,
     "Some routers may signal tunnels over the link, while others avoid it.",
     .remedy = "Name the applications in the mask."},
    {"admin-group-mismatch", SEVERITY_WARNING, MAY_DIFFER,
     .remedy = "Send the same groups 0 to 31 in both sub-TLVs."},
    {"srlg-identifiers", SEVERITY_WARNING, SRLGS_LOST,
     .remedy = "Send each of the link's identifiers once in the TLV."},
    {"srlg-without-link", SEVERITY_WARNING, SRLGS_LOST,
     .remedy = "Send the SRLGs with the identifiers that the link has."},
    {"srlg-repeated", SEVERITY_WARNING, SRLGS_LOST, .remedy = "Send one TLV 139 for the link."},
    {"srlg-flags", SEVERITY_WARNING, SRLGS_LOST, .remedy = "Clear the reserved flags."},
    {"srlg-ipv6-form", SEVERITY_WARNING, SRLGS_LOST, .remedy = "Send the SRLGs in TLV 138."},
    {"generic-metric-type", SEVERITY_WARNING, "Paths are computed without this metric.",
     .remedy = "Send it in its own sub-TLV, or under a type from 3 on."},
    {"inter-as-origin", SEVERITY_WARNING, "Paths to the other AS cannot use the link.",
     .remedy = "Give the router an IPv4 or IPv6 router ID."},
    {"bundle-repeat", SEVERITY_WARNING, "The member's value is ignored.",
     .remedy = "Send each sub-TLV once in a descriptor."},
    {"bundle-shared", SEVERITY_WARNING, "The members' measurement is ignored.",
     .remedy = "Give each member a descriptor of its own."},
    {"mask-undefined-bits", SEVERITY_NOTE, "None, until an application is given that bit.",
     .remedy = "Clear the bit."},
};

const size_t audit_rule_count = COUNT_OF(audit_rules);

const struct audit_rule *audit_rule_named(const char *name)
{
    for (size_t i = 0; i < audit_rule_count; i++)
        if (strcasecmp(name, audit_rules[i].name) == 0)
            return &audit_rules[i];
    return NULL;
}
