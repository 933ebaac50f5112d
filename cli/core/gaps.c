#include "cli/core/gaps.h"

#include "cli/base/complain.h"
#include "cli/base/json.h"
#include "common/report/nodes.h"
#include "lib/te/finding.h"

enum {
    NAMES_SHOWN = 6
};

void gaps_find(struct gaps *gaps, const struct data_source *source, enum levels level)
{
    need_memory(missing_find(&gaps->missing, &source->database, level, &source->coverage.listed));
    json_int_t refused = json_integer_value(json_object_get(source->status, "refused"));
    gaps->unread = source->coverage.unread + (size_t)MAX_OF(refused, 0);
    gaps->is_cut_short = source->coverage.blind_spots & BLIND_END;
}

void gaps_free(struct gaps *gaps)
{
    VEC_FREE(&gaps->missing);
}

struct lsp_name lsp_name(const struct database *database, lsp_id id)
{
    struct lsp_name name;
    node_id node = lsp_id_node(id);
    snprintf(name.text, sizeof name.text, "%.*s.%02x-%02x", SAFE_TEXT_SIZE - 1,
             node_name(database, node_of(node_system(node), 0)).text, node_pseudonode(node),
             lsp_id_fragment(id));
    return name;
}

static void list_missing(FILE *out, const struct gaps *gaps, const struct database *database)
{
    size_t count = gaps->missing.count;
    fprintf(out, "%zu LSP%s missing (", count, count == 1 ? " is" : "s are");
    for (size_t i = 0; i < MIN_OF(count, (size_t)NAMES_SHOWN); i++) {
        const struct missing_lsp *gap = &gaps->missing.at[i];
        fprintf(out, "%s%s%s at level %u", i ? ", " : "",
                gap->kind == GAP_OUTDATED ? "a newer " : "", lsp_name(database, gap->id).text,
                gap->level);
    }
    fputs(count > NAMES_SHOWN ? ", ...; --json lists them all)" : ")", out);
}

void gaps_warn(const struct gaps *gaps, const struct data_source *source, const char *what)
{
    char *text = NULL;
    size_t length;
    if (!gaps_exist(gaps))
        return;
    FILE *out = open_memstream(&text, &length);
    need_memory(out != NULL);
    if (gaps->missing.count)
        list_missing(out, gaps, &source->database);
    if (gaps->missing.count && gaps->unread)
        fputs(", and ", out);
    if (gaps->unread && source->status)
        fputs("the daemon refuses LSPs, as its database is full", out);
    else if (gaps->unread)
        fprintf(out, "%zu %s not understood", gaps->unread,
                gaps->unread == 1 ? "frame or line was" : "frames or lines were");
    if (gaps->is_cut_short)
        fprintf(out, "%sa printout seems to be cut short",
                gaps->missing.count || gaps->unread ? ", and " : "");
    need_memory(fclose(out) == 0);
    complain("%s is incomplete: %s", what, text);
    free(text);
    if (source->status && gaps->unread)
        complain("to get the rest, raise its limits.lsps or limits.database-size");
    else if (source->status)
        complain("to get the rest, wait until the daemon has synchronised; show counters has "
                 "what it dropped");
    else if (gaps->is_cut_short)
        complain("to get the rest, paste the whole database again, with the prompt after it");
    else
        complain(
            "to get the rest, add a --file: a capture of whole frames while an adjacency comes "
            "up, a printout of the whole database, or the export of a listen-only aslad");
}

void gaps_report(const struct gaps *gaps, struct report *report)
{
    if (gaps_exist(gaps) && report->fields)
        report_missing(report, &gaps->missing, gaps->unread);
}

void gaps_name_instance(const struct data_source *source, struct report *report)
{
    struct sentence others = {{0}};
    json_t *list = json_array();
    VEC_EACH (const struct instance_name, other, &source->other_instances) {
        sentence_add(&others, "%s%s", json_array_size(list) ? ", " : "", other->text);
        append_text(list, other->text);
    }
    if (json_array_size(list)) {
        report_line(
            report,
            "That is instance %s alone. Instance%s %s %s not judged: choose with --instance.",
            source->instance.text, json_array_size(list) > 1 ? "s" : "", others.text,
            json_array_size(list) > 1 ? "were" : "was");
        report_fields(report, json_pack("{ss sO}", "instance", source->instance.text,
                                        "other-instances", list));
    }
    json_decref(list);
}
