/* The network as a picture, for Graphviz or drawn by it. */
#ifndef CLI_EXPORT_PICTURE_PICTURE_H
#define CLI_EXPORT_PICTURE_PICTURE_H

#include "cli/core/query.h"

enum outcome export_dot(const struct query *query);
enum outcome export_svg(const struct query *query);

#endif
