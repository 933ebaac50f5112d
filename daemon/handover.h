/* What a graceful restart needs of the kernel's routes. */
#ifndef DAEMON_HANDOVER_H
#define DAEMON_HANDOVER_H

#include "daemon/fib.h"

#endif
