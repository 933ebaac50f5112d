libquery_la_SOURCES += \
	cli/links/find.c \
	cli/links/lans.c \
	cli/links/names.c \
	cli/links/names.h \
	cli/links/pairing.c \
	cli/links/pairing.h \
	cli/links/physical.c \
	cli/links/physical.h \
	cli/links/subnets.c \
	cli/links/subnets.h
