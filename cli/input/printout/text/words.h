/* The words that routers print for flags and numbers. A list ends with a word that has no text. */
#ifndef CLI_INPUT_PRINTOUT_TEXT_WORDS_H
#define CLI_INPUT_PRINTOUT_TEXT_WORDS_H

#include <stdint.h>

struct word {
    const char *text;
    uint64_t value;
};

/* Bits. */
extern const struct word lsp_flag_words[];
extern const struct word prefix_words[];
extern const struct word route_kind_words[];
extern const struct word prefix_attribute_words[];
extern const struct word prefix_sid_words[];
extern const struct word adjacency_sid_words[];
extern const struct word binding_words[];
extern const struct word end_x_words[];
extern const struct word behavior_words[];
extern const struct word capability_words[];
extern const struct word segment_routing_words[];
extern const struct word srv6_words[];
extern const struct word definition_words[];
extern const struct word application_words[];
extern const struct word legacy_words[];
extern const struct word anomaly_words[];

/* Numbers. */
extern const struct word topology_words[];
extern const struct word algorithm_words[];
extern const struct word metric_type_words[];
extern const struct word protocol_words[];
extern const struct word depth_words[];
extern const struct word bandwidth_units[]; /* in bits per second */

/* The longest word that `text` starts with, or NULL. */
const struct word *word_at(const struct word *words, const char *text);

#endif
