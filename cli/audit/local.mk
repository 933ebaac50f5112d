libquery_la_SOURCES += \
	cli/audit/algorithms.c \
	cli/audit/audit.c \
	cli/audit/audit.h \
	cli/audit/findings.c \
	cli/audit/findings.h \
	cli/audit/identity.c \
	cli/audit/links.c \
	cli/audit/locators.c \
	cli/audit/loops.c \
	cli/audit/partitions.c \
	cli/audit/partitions.h \
	cli/audit/reverse.c \
	cli/audit/reverse.h \
	cli/audit/rules.c \
	cli/audit/rules.h \
	cli/audit/sids.c \
	cli/audit/survey.c \
	cli/audit/survey.h \
	cli/audit/suspects.c \
	cli/audit/suspects.h
