/* What surrounds a link's TE sub-TLVs in each type of TLV, and is repeated in every part. */
#ifndef LIB_TE_SEND_FRAME_H
#define LIB_TE_SEND_FRAME_H

#include "lib/te/send.h"

/* Begins one part's sub-TLVs with those that identify the link. Its room is what a part has. */
struct writer frame_begin(uint8_t octets[TLV_MAX_LENGTH], const struct sent_link *link,
                          uint16_t topology);
void frame_add(struct entries *entries, const struct sent_link *link, uint16_t topology,
               uint64_t key, struct reader sub_tlvs);

#endif
