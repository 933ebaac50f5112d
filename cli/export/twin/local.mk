libquery_la_SOURCES += \
	cli/export/twin/addresses.c \
	cli/export/twin/assemble.c \
	cli/export/twin/differences.c \
	cli/export/twin/differences.h \
	cli/export/twin/flex.c \
	cli/export/twin/leftovers.c \
	cli/export/twin/link_te.c \
	cli/export/twin/link_te.h \
	cli/export/twin/links.c \
	cli/export/twin/model.c \
	cli/export/twin/model.h \
	cli/export/twin/prefixes.c \
	cli/export/twin/routers.c \
	cli/export/twin/stages.h \
	cli/export/twin/te.c \
	cli/export/twin/trial.c \
	cli/export/twin/trial.h \
	cli/export/twin/twin.c \
	cli/export/twin/twin.h \
	cli/export/twin/values.c \
	cli/export/twin/values.h
