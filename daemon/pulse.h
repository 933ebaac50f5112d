/*
 * BFD's packets must leave on time even while the loop is in a long step, such as a whole SPF of
 * 100,000 routers. So a timer is set for just after the next one is due. The loop normally comes
 * first, and sets it anew; if not, its signal sends the packets. It does nothing else, and without
 * sessions there is no timer.
 */
#ifndef DAEMON_PULSE_H
#define DAEMON_PULSE_H

#include "lib/isis/router.h"

/* NULL stops it. */
void pulse_serve(struct router *router);
/* Around whatever changes the sessions or their sockets. They do not nest. */
void pulse_hold(void);
void pulse_release(void);
/*
 * No signal gets into a system call, and one that waits for the kernel's routing lock can last as
 * long as it takes to walk a large table. Call this before such calls, and again after them.
 */
void pulse_brace(bool may_stall);

#endif
