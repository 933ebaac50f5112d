libquery_la_SOURCES += \
	cli/history/churn.c \
	cli/history/churn.h \
	cli/history/history.c \
	cli/history/history.h
