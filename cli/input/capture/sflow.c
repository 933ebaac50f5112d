/* The frames that a switch samples, by "sFlow Version 5" of sflow.org. */
#include "cli/input/capture/layers.h"
#include "lib/base/vec.h"

#include <pcap/dlt.h>

enum {
    SFLOW_VERSION = 5,
    AGENT_IPV4 = 1,
    AGENT_IPV6 = 2,
    SAMPLE_FLOW = 1,
    SAMPLE_EXPANDED_FLOW = 3,
    SAMPLE_DISCARD = 5,
    RECORD_RAW_HEADER = 1,
};

static layer layer_of_header_protocol(uint32_t protocol)
{
    static const layer layers[] = {
        [1] = LAYER_ETHERNET,
        [3] = LINK_TYPE + DLT_IEEE802,
        [4] = LINK_TYPE + DLT_FDDI,
        [5] = LAYER_FRAME_RELAY,
        [7] = LAYER_PPP,
        [9] = LAYER_LLC,
        [11] = LAYER_IPV4,
        [12] = LAYER_IPV6,
        [13] = LAYER_MPLS,
        [14] = LAYER_PPP,
        [15] = LAYER_WIRELESS,
    };
    return protocol < COUNT_OF(layers) && layers[protocol] ? layers[protocol] : LAYER_OTHER;
}

/* This and the next two are false if their input is malformed. */
static bool read_record(struct unwrapped frame, uint32_t format, struct reader in)
{
    if (format != RECORD_RAW_HEADER) {
        unwrap_part(frame, LAYER_OTHER, in);
        return true;
    }
    layer first = layer_of_header_protocol(read_u32(&in));
    uint64_t original = read_u32(&in);
    uint64_t stripped = read_u32(&in);
    struct reader kept = read_block(&in, read_u32(&in));
    if (in.failed)
        return false;
    frame.is_cut_sample |= kept.left + stripped < original;
    unwrap_part(frame, first, kept);
    return true;
}

typedef bool element_reader(struct unwrapped frame, uint32_t format, struct reader in);

/* A count, then that many of: a format, a length, and the octets. */
static bool read_list(struct unwrapped frame, struct reader *in, element_reader *read_element)
{
    for (uint32_t count = read_u32(in); count; count--) {
        uint32_t format = read_u32(in);
        struct reader element = read_block(in, read_u32(in));
        if (in->failed || !read_element(frame, format, element))
            return false;
    }
    return !in->failed;
}

static bool read_sample(struct unwrapped frame, uint32_t format, struct reader in)
{
    if (format != SAMPLE_FLOW && format != SAMPLE_EXPANDED_FLOW && format != SAMPLE_DISCARD) {
        unwrap_part(frame, LAYER_OTHER, in);
        return true;
    }
    read_block(&in, format == SAMPLE_EXPANDED_FLOW ? 40 : 28);
    return read_list(frame, &in, read_record) && in.left == 0;
}

layer read_sflow(struct unwrapped *frame)
{
    struct reader *in = &frame->rest;
    if (read_u32(in) != SFLOW_VERSION)
        return LAYER_OTHER;
    uint32_t agent = read_u32(in);
    read_block(in, 12U + (agent == AGENT_IPV4 ? 4U : agent == AGENT_IPV6 ? 16U : 0U));
    return read_list(*frame, in, read_sample) && in->left == 0 ? LAYER_BUNDLED : LAYER_OTHER;
}
