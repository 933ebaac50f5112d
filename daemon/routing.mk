# What reads and writes the kernel's routes.
aslad_SOURCES += \
	daemon/audit.c \
	daemon/audit.h \
	daemon/fib.c \
	daemon/fib.h \
	daemon/kernel_route.c \
	daemon/kernel_route.h \
	daemon/netlink.c \
	daemon/netlink.h
