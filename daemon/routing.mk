# What reads and writes the kernel's routes.
aslad_SOURCES += \
	daemon/audit.c \
	daemon/audit.h \
	daemon/fib.c \
	daemon/fib.h \
	daemon/foreign_routes.c \
	daemon/foreign_routes.h \
	daemon/kernel_hop.c \
	daemon/kernel_hop.h \
	daemon/kernel_route.c \
	daemon/kernel_route.h \
	daemon/kernel_support.c \
	daemon/kernel_support.h \
	daemon/netlink.c \
	daemon/netlink.h
