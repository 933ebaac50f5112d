libquery_la_SOURCES += \
	cli/export/twin/addresses.c \
	cli/export/twin/algorithms.c \
	cli/export/twin/defaults.c \
	cli/export/twin/links.c \
	cli/export/twin/model.c \
	cli/export/twin/model.h \
	cli/export/twin/omissions.c \
	cli/export/twin/prefixes.c \
	cli/export/twin/routers.c \
	cli/export/twin/te.c \
	cli/export/twin/te_settings.c \
	cli/export/twin/te_settings.h \
	cli/export/twin/twin.c \
	cli/export/twin/twin.h
