/* Any octets as a frame of each link type. A PDU that is found must lie within the frame. */
#include "cli/input/capture/layers.h"
#include "lib/base/vec.h"
#include "lib/wire/pdu.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void check_found(void *context, enum framing framing, const struct unwrapped *found)
{
    const struct reader *frame = context;
    struct pdu pdu;
    if (framing != FRAMING_ISIS && framing != FRAMING_FRAGMENT)
        return;
    if (found->rest.at < frame->at || found->rest.at + found->rest.left > frame->at + frame->left)
        abort();
    if (framing == FRAMING_ISIS && found->rest.at[0] != ISIS_DISCRIMINATOR)
        abort();
    if (pdu_parse(found->rest, &pdu) == DROP_NONE && pdu.kind == PDU_LSP)
        lsp_checksum_is_valid(&pdu);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct reader frame = reader_of(data, size);
    for (const struct wrapping *row = link_type_wrappings; row->announced_by != LAYER_OTHER; row++)
        framing_of_frame((uint16_t)(row->announced_by - LINK_TYPE), frame,
                         (struct framing_handler){check_found, &frame});
    return 0;
}
