/* Fails, or mends, all the links of a shared risk link group. */
#ifndef CLI_LAB_SHARED_RISK_H
#define CLI_LAB_SHARED_RISK_H

#include "cli/lab/running/network.h"

/* Names each link on stderr. A group that no link has is an error, and then nothing changes. */
bool shared_risk_set(const struct lab *lab, const u32_vec *srlgs, enum end_change change);

#endif
