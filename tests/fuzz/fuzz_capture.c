/* Any octets as a frame of each link type. A PDU that is found must be the frame's own tail. */
#include "cli/input/capture/layers.h"
#include "lib/base/vec.h"
#include "lib/wire/pdu.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    for (const struct wrapping *row = link_type_wrappings; row->announced_by != LAYER_OTHER;
         row++) {
        struct unwrapped found;
        struct pdu pdu;
        uint16_t link_type = (uint16_t)(row->announced_by - LINK_TYPE);
        if (framing_of_frame(link_type, reader_of(data, size), &found) != FRAMING_ISIS)
            continue;
        if (found.rest.at < data || found.rest.at + found.rest.left != data + size ||
            found.rest.at[0] != ISIS_DISCRIMINATOR)
            abort();
        if (pdu_parse(found.rest, &pdu) == DROP_NONE && pdu.kind == PDU_LSP)
            lsp_checksum_is_valid(&pdu);
    }
    return 0;
}
