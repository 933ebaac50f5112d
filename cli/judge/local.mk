libquery_la_SOURCES += \
	cli/judge/check.c \
	cli/judge/check.h \
	cli/judge/detour.c \
	cli/judge/detour.h \
	cli/judge/impact.c \
	cli/judge/lost_paths.c \
	cli/judge/lost_paths.h \
	cli/judge/migration.c \
	cli/judge/router_settings.c \
	cli/judge/router_settings.h \
	cli/judge/single_failures.c \
	cli/judge/single_failures.h
