noinst_LTLIBRARIES += libreport.la
libreport_la_LIBADD = $(JANSSON_LIBS)
libreport_la_SOURCES = \
	common/report/cell.c \
	common/report/cell.h \
	common/report/names.c \
	common/report/names.h \
	common/report/nodes.c \
	common/report/nodes.h \
	common/report/page.c \
	common/report/page.h \
	common/report/report.c \
	common/report/report.h \
	common/report/tree.c \
	common/report/tree.h
