/* Asks an FRR router how it stands. */
#ifndef CLI_LAB_CONVERGE_SURVEY_FRR_H
#define CLI_LAB_CONVERGE_SURVEY_FRR_H

#include "cli/lab/converge/expect.h"
#include "cli/lab/converge/survey.h"

void survey_frr(struct survey *survey, const struct lab *lab, size_t router,
                const struct expectations *expected);

#endif
