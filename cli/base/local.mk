libquery_la_SOURCES += \
	cli/base/clock.c \
	cli/base/clock.h \
	cli/base/complain.c \
	cli/base/complain.h \
	cli/base/json.h \
	cli/base/progress.c \
	cli/base/progress.h \
	cli/base/spelling.c \
	cli/base/spelling.h \
	cli/base/values.c \
	cli/base/values.h
