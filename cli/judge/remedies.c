#include "cli/judge/remedies.h"

#include "cli/base/json.h"
#include "lib/te/finding.h"

/* An object's keys serve as a set that keeps its order. */
static void add_to_set(json_t *group, const char *set, const char *member)
{
    if (*member)
        put(json_object_get(group, set), member, json_true());
}

void remedies_add(void *groups, json_t *blocker)
{
    char key[80];
    snprintf(key, sizeof key, "%s %s", text_at(blocker, "node"), text_at(blocker, "rule"));
    if (!json_object_get(groups, key))
        put(groups, key,
            json_pack("{sO s{} s{} s{}}", "first", blocker, "applications", "attributes", "links"));
    json_t *group = json_object_get(groups, key);
    char *link = json_dumps(json_object_get(blocker, "link"), JSON_COMPACT);
    add_to_set(group, "applications", text_at(blocker, "application"));
    add_to_set(group, "attributes", text_at(blocker, "attribute"));
    add_to_set(group, "links", link ? link : "");
    free(link);
    json_decref(blocker);
}

static json_t *members_json(json_t *set, struct sentence *words)
{
    json_t *list = json_array();
    for (void *at = json_object_iter(set); at; at = json_object_iter_next(set, at)) {
        const char *before = json_array_size(list) + 1 == json_object_size(set) ? " and " : ", ";
        sentence_add(words, "%s%s", json_array_size(list) ? before : "", json_object_iter_key(at));
        append_text(list, json_object_iter_key(at));
    }
    return list;
}

static void describe_cause(struct sentence *out, const char *rule, const char *apps,
                           const char *attributes, enum stage from, enum stage to)
{
    bool leaves_legacy = to > from && to != STAGE_ADVERTISE_BOTH;
    const char *kept = leaves_legacy ? "ASLA" : "the legacy form";
    if (strcmp(rule, "value-vanishes") == 0)
        sentence_add(out, "%s would lose %s. Advertise that in %s too.", apps, attributes, kept);
    else if (strcmp(rule, "value-changes") == 0 &&
             stage_table[from].reads_asla != stage_table[to].reads_asla)
        sentence_add(out,
                     "ASLA and the legacy form give %s different %s. Make the two forms agree.",
                     apps, attributes);
    else if (strcmp(rule, "value-changes") == 0)
        sentence_add(out,
                     "%s would read other %s. Give the values that are read now to the form that "
                     "the step %s.",
                     apps, attributes, stage_table[to].sends_legacy ? "adds" : "leaves");
    else if (strcmp(rule, "other-application") == 0)
        sentence_add(out,
                     "the step would change the %s of %s, which share%s a form with it. Give each "
                     "application an ASLA of its own first.",
                     attributes, apps, strchr(apps, ' ') ? "" : "s");
    else
        sentence_add(out, "the values would not fit into one TLV. Turn on multi-part TLVs in every "
                          "router first, or send fewer values.");
}

static json_t *remedy_json(json_t *group, enum stage from, enum stage to)
{
    json_t *row = json_copy(json_object_get(group, "first"));
    size_t links = json_object_size(json_object_get(group, "links"));
    struct sentence apps = {{0}}, attributes = {{0}}, reason = {{0}};
    put(row, "applications", members_json(json_object_get(group, "applications"), &apps));
    put(row, "attributes", members_json(json_object_get(group, "attributes"), &attributes));
    put_number(row, "links", links);
    if (links) {
        sentence_add(&reason, "On %zu link%s, ", links, links == 1 ? "" : "s");
        describe_cause(&reason, text_at(row, "rule"), apps.text, attributes.text, from, to);
        json_object_set(row, "example", json_object_get(row, "reason"));
        put_text(row, "reason", reason.text);
    }
    return row;
}

static int compare_keys(const void *a, const void *b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

json_t *remedies_json(json_t *groups, enum stage from, enum stage to)
{
    VEC(const char *) keys = {0};
    json_t *rows = json_array();
    for (void *at = json_object_iter(groups); at; at = json_object_iter_next(groups, at))
        need_memory(VEC_ADD(&keys, json_object_iter_key(at)));
    VEC_SORT(&keys, compare_keys);
    for (size_t i = 0; i < keys.count; i++)
        json_array_append_new(rows, remedy_json(json_object_get(groups, keys.at[i]), from, to));
    VEC_FREE(&keys);
    return rows;
}

void put_advice(json_t *step, enum stage from, enum stage to)
{
    const struct stage_info *was = &stage_table[from];
    const struct stage_info *is = &stage_table[to];
    const char *form = is->sends_flag     ? "legacy-flag"
                       : !is->sends_asla  ? "legacy"
                       : is->sends_legacy ? "both"
                                          : "asla";
    bool changes_lsps = was->sends_legacy != is->sends_legacy ||
                        was->sends_asla != is->sends_asla || is->sends_flag;
    put(step, "verify",
        changes_lsps
            ? json_sprintf("Save the database before the step. Afterwards \"show nodes\" must give "
                           "these routers the form \"%s\", and \"moves BEFORE --stage %s\" must "
                           "list no path that this step does not foretell.",
                           form, is->name)
            : json_sprintf(
                  "This step changes no LSP, so ask each router: its paths must be those of \"show "
                  "spf --root ROUTER --app APP --stage %s\". Routers that read differently "
                  "meanwhile can loop; \"audit --reads ROUTER:%s\" shows where.",
                  is->name, was->name));
    put(step, "way-back",
        json_sprintf("Return the same routers to %s, before any later step.", was->name));
}
