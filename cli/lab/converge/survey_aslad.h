/* Asks an aslad how it stands. */
#ifndef CLI_LAB_CONVERGE_SURVEY_ASLAD_H
#define CLI_LAB_CONVERGE_SURVEY_ASLAD_H

#include "cli/lab/converge/survey.h"

void survey_aslad(struct survey *survey, const struct lab *lab, size_t router);

#endif
