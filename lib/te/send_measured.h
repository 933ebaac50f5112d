/* What a link's settings leave to the link itself, read back from its advertisement. */
#ifndef LIB_TE_SEND_MEASURED_H
#define LIB_TE_SEND_MEASURED_H

#include "lib/te/plan.h"
#include "lib/te/view.h"

/*
 * Sets in `te` the values that it has measured, or has from the interface's speed, to those that
 * the link was sent with at these stages. False when memory ran out.
 */
bool te_recall_measured(struct link_te *te, const struct migration *router,
                        const struct migration *own, const struct node_view *view,
                        const struct link *link);

#endif
