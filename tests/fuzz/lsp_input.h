/*
 * A fuzzer's input as LSP PDUs, one after another. Their headers, lengths and checksums are
 * repaired here, so that mutations reach the TLVs.
 */
#ifndef TESTS_FUZZ_LSP_INPUT_H
#define TESTS_FUZZ_LSP_INPUT_H

#include "lib/base/vec.h"
#include "lib/db/lsp.h"

static inline void require(bool condition)
{
    if (!condition)
        abort();
}

static inline struct lsp *next_lsp(struct reader *in)
{
    static uint8_t octets[PDU_MAX_LENGTH];
    struct reader header = read_block(in, LSP_LIFETIME_OFFSET);
    read_block(&header, PDU_TYPE_OFFSET);
    enum levels level = read_u8(&header) & 4 ? LEVEL_2 : LEVEL_1;
    read_u24(&header);
    size_t length = read_u16(&header);
    length = MAX_OF(length, LSP_HEADER_LENGTH) - LSP_LIFETIME_OFFSET;
    struct reader rest = read_block(in, MIN_OF(length, in->left));

    struct writer out = writer_of(octets, sizeof octets);
    struct pdu pdu;
    pdu_begin(&out, PDU_LSP, level);
    write_zeros(&out, 2);
    write_octets(&out, rest.at, rest.left);
    if (out.used < LSP_HEADER_LENGTH)
        return NULL;
    pdu_set_length(&out, PDU_LSP);
    lsp_set_checksum(&out);
    require(pdu_parse(writer_contents(&out), &pdu) == DROP_NONE && lsp_checksum_is_valid(&pdu));
    return lsp_new(&pdu, 0);
}

#endif
