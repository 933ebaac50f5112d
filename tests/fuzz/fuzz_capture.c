/* Any octets as a frame of each link type. A PDU that is found must be the frame's own tail. */
#include "cli/input/framing.h"
#include "lib/base/vec.h"
#include "lib/wire/pdu.h"

#include <pcap/dlt.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const int link_types[] = {DLT_EN10MB, DLT_LINUX_SLL,     DLT_LINUX_SLL2,
                                     DLT_C_HDLC, DLT_JUNIPER_ETHER, DLT_RAW};
    for (size_t i = 0; i < COUNT_OF(link_types); i++) {
        struct reader octets;
        struct pdu pdu;
        if (framing_find_pdu(link_types[i], reader_of(data, size), &octets) != FRAMING_ISIS)
            continue;
        if (octets.at < data || octets.at + octets.left != data + size ||
            octets.at[0] != ISIS_DISCRIMINATOR)
            abort();
        if (pdu_parse(octets, &pdu) == DROP_NONE && pdu.kind == PDU_LSP)
            lsp_checksum_is_valid(&pdu);
    }
    return 0;
}
